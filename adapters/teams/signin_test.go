package teams_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/satchel/satchel/adapters/teams"
	"github.com/satchel/satchel/adapters/teams/teamstest"
	"github.com/satchel/satchel/bot"
)

// needsSignIn is a bot whose one command waits for its user to sign in.
func needsSignIn(b *bot.Bot) {
	var waiting bot.Event
	b.OnCommand("whoami", "", func(ctx context.Context, t *bot.Turn) error {
		_, err := t.UserToken(ctx)
		if errors.Is(err, bot.ErrSignInNeeded) {
			waiting = t.Event
			return t.AskSignIn(ctx, "Who are you?")
		} else if err != nil {
			return err
		}
		return t.Reply(ctx, fmt.Sprint("known, resumed ", t.Resumed))
	})
	b.OnSignIn(func(ctx context.Context, t *bot.Turn) error {
		return errors.Join(t.Resume(ctx, waiting), t.Resume(ctx, waiting))
	})
	b.OnCommand("bye", "", func(ctx context.Context, t *bot.Turn) error {
		return errors.Join(t.SignOut(ctx), t.Reply(ctx, "gone"))
	})
}

func TestARequestIsResumedOnceAfterASignIn(t *testing.T) {
	setup{routes: needsSignIn}.run(t, func(t *testing.T, w *world) {
		card := w.chat.Ask("whoami")
		equal(t, "reason", card.SignIn.Text, "Who are you?")
		equal(t, "status", w.chat.SignInSilently(card).Status, http.StatusOK)
		w.chat.Await("known, resumed true")
		w.chat.Ask("bye")
		equal(t, "signed in", w.chat.SignedIn(), false)
		synctest.Wait()
		equal(t, "messages", len(w.chat.Messages()), 3)
	})
}

func TestEachDeviceAnswersButTheBotHearsOnceAndNoSecret(t *testing.T) {
	setup{}.run(t, func(t *testing.T, w *world) {
		equal(t, "AskSignIn", w.adapter.AskSignIn(t.Context(), w.ref(), w.chat.User, "Please"), nil)
		card := w.chat.Await("Please")
		for range 3 {
			equal(t, "status", w.chat.SignInSilently(card).Status, http.StatusOK)
		}
		if events := w.takeEvents(); len(events) != 1 || events[0].Kind != bot.KindSignIn || events[0].Raw != nil {
			t.Errorf("the bot got %+v", events)
		}
	})
}

func TestARefusedExchangeFallsBackToTheButton(t *testing.T) {
	setup{routes: needsSignIn}.run(t, func(t *testing.T, w *world) {
		w.Grant(teamstest.Delegated)
		card := w.chat.Ask("whoami")
		if reply := w.chat.SignInSilently(card); reply.Status != http.StatusPreconditionFailed || !strings.Contains(string(reply.Body), "failureDetail") {
			t.Errorf("the exchange got %d %s", reply.Status, reply.Body)
		}
		equal(t, "status", w.chat.SignIn(card).Status, http.StatusOK)
		w.chat.Await("known")
	})
}

func TestASilentFailureBringsOneCardWithAButton(t *testing.T) {
	setup{routes: needsSignIn}.run(t, func(t *testing.T, w *world) {
		w.chat.Ask("whoami")
		for range 2 {
			_, err := w.Post(w.chat.Activity(object{"type": "invoke", "name": "signin/failure", "value": object{"code": "resourcematchfailed"}}))
			equal(t, "Post", err, nil)
		}
		messages := w.chat.Messages()
		if len(messages) != 2 || messages[1].SignIn.Silent {
			t.Fatalf("the chat has %q", messages)
		}
		w.chat.SignIn(messages[1])
		w.chat.Await("known")
	})
}

func TestInAChannelTheCardServesItsUserAlone(t *testing.T) {
	for _, public := range []bool{false, true} {
		setup{routes: needsSignIn, options: teamstest.Options{NoPrivateMessages: public}}.run(t, func(t *testing.T, w *world) {
			ada := w.Channel("Ada")
			card := ada.Ask("whoami")
			equal(t, "private", card.SignIn.Private, !public)
			equal(t, "another's sign-in", ada.As("Eve").SignIn(card).Status, http.StatusPreconditionFailed)
			equal(t, "signed in", ada.SignedIn() || ada.As("Eve").SignedIn(), false)
			ada.SignIn(card)
			ada.Await("known")
		})
	}
}

func TestCheckNamesAnUnknownConnection(t *testing.T) {
	setup{config: func(c *teams.Config) { c.OAuthConnection = "misspelt" }}.run(t, func(t *testing.T, w *world) {
		if err := w.adapter.Check(t.Context()); !strings.Contains(fmt.Sprint(err), "OAuth connection") {
			t.Errorf("got %v", err)
		}
	})
}

func TestLinksToStorageAreFoundInTheTextAndItsTwin(t *testing.T) {
	const site = "https://contoso.sharepoint.com/sites/hr/"
	setup{}.run(t, func(t *testing.T, w *world) {
		message := w.chat.Message("Plan.docx (and " + site + "a%20(1).pdf?x=1&amp;y=2), not https://contoso.sharepoint.com.example.org/b or https://example.com/c.")
		message["attachments"] = []object{{"contentType": "text/html", "content": `<p><a href="` + site + `p?a=1&amp;b=2"><b>Plan</b>.docx</a></p>`}}
		equal(t, "links", fmt.Sprint(w.eventOf(message).Links), fmt.Sprint([]bot.Link{
			{URL: site + "p?a=1&b=2", Text: "Plan.docx"},
			{URL: site + "a%20(1).pdf?x=1&y=2", Text: site + "a%20(1).pdf?x=1&amp;y=2"},
		}))
		escaped := site + "p?a=1&amp;b=2"
		message = w.chat.Message(escaped)
		message["attachments"] = []object{{"contentType": "text/html", "content": `<a href="` + escaped + `">` + escaped + `</a>`}}
		equal(t, "a link that the text escapes", fmt.Sprint(w.eventOf(message).Links), fmt.Sprint([]bot.Link{{URL: site + "p?a=1&b=2", Text: escaped}}))
		equal(t, "links that both have", len(w.eventOf(w.chat.Message("see "+site+"p?a=1&b=2")).Links), 1)
	})
}
