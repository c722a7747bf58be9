package teams_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/satchel/satchel/adapters/teams/teamstest"
	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/bot/card"
)

func TestAChannelIsOneConversationAndRepliesStayInTheirThread(t *testing.T) {
	setup{}.run(t, func(t *testing.T, w *world) {
		thread := w.Channel("Ada")
		other := thread.NewThread()
		event, otherEvent := w.eventOf(thread.Message("ask <at>Grace</at>&nbsp;today")), w.eventOf(other.Message("hi"))
		equal(t, "text", event.Text, "ask Grace today")
		equal(t, "sender", event.From, thread.User)
		equal(t, "key", event.Ref.Key(), otherEvent.Ref.Key())
		if ref := event.Ref; ref.Scope != bot.ScopeChannel || ref.Team == "" || ref.Channel != ref.Conversation {
			t.Errorf("the Ref is incomplete: %+v", ref)
		}
		if group, err := w.adapter.Group(t.Context(), event.Ref); err != nil || len(group) != 36 {
			t.Errorf("the team's group is %q: %v", group, err)
		}
		_, err := w.bot.Send(t.Context(), event.Ref, bot.Message{Text: "here"})
		equal(t, "Send", err, nil)
		equal(t, "messages in each thread", [2]int{len(thread.Messages()), len(other.Messages())}, [2]int{1, 0})

		overheard := w.GroupChat("Ada").Message("hi")
		overheard["entities"] = []object{{"type": "mention", "text": "<at>Bot</at>", "mentioned": object{"id": "28:another-bot"}}}
		_, err = w.Post(overheard)
		equal(t, "Post", err, nil)
		equal(t, "events from a mention of someone else", len(w.takeEvents()), 0)
	})
}

func TestActivitiesBecomeTypedEvents(t *testing.T) {
	setup{}.run(t, func(t *testing.T, w *world) {
		kinds := func() (got []string) {
			for _, event := range w.takeEvents() {
				got = append(got, string(event.Kind)+event.Name)
			}
			return got
		}
		w.chat.Install()
		equal(t, "an install", fmt.Sprint(kinds()), "[install otherconversationUpdate]")

		answer := w.send(bot.Message{Text: "42", AskFeedback: true})
		w.chat.Rate(answer, bot.Feedback{Liked: true, Text: `"good"`})
		event := w.takeEvents()[0]
		equal(t, "feedback", *event.Feedback, bot.Feedback{Liked: true, Text: `"good"`})
		equal(t, "its subject", string(event.ReplyTo), answer.ID)
		event = w.eventOf(w.chat.Activity(object{"type": "invoke", "name": "message/submitAction", "value": object{
			"actionName": "feedback", "actionValue": object{"reaction": "dislike", "feedback": "plain"},
		}}))
		equal(t, "the Playground's feedback", *event.Feedback, bot.Feedback{Text: "plain"})

		w.chat.Decline(w.send(bot.Message{Offer: &bot.Offer{Name: "a.txt", Size: 1, Token: "t1"}}))
		equal(t, "a refusal", *w.takeEvents()[0].Consent, bot.Consent{Token: "t1"})

		equal(t, "Action.Submit", w.eventOf(w.chat.Activity(object{"type": "message", "value": object{"verb": "go"}})).Action.Verb, "go")
		equal(t, "an upgrade", w.eventOf(w.chat.Activity(object{"type": "installationUpdate", "action": "add-upgrade"})).Kind, bot.KindOther)
		equal(t, "an unreadable invoke", w.eventOf(w.chat.Activity(object{"type": "invoke", "name": "adaptiveCard/action", "value": 1})).Kind, bot.KindOther)

		original := w.eventOf(w.chat.Message("typo"))
		edit := w.eventOf(w.chat.Activity(object{"type": "messageUpdate", "id": original.ID, "text": "fixed"}))
		equal(t, "an edit, which is no redelivery", strings.Contains(string(edit.Raw), "fixed"), true)

		w.chat.Uninstall()
		equal(t, "an uninstall", fmt.Sprint(kinds()), "[uninstall otherconversationUpdate]")
	})
}

func TestACardActionIsAnsweredInTimeEvenWhenItsTurnIsLate(t *testing.T) {
	type press struct{ Notice bool }
	routes := func(b *bot.Bot) {
		b.OnCommand("busy", "", func(context.Context, *bot.Turn) error { time.Sleep(20 * time.Second); return nil })
		bot.OnAction(b, "press", func(_ context.Context, t *bot.Turn, p press) (bot.Message, error) {
			if p.Notice {
				return bot.Message{Text: "noted"}, nil
			}
			return bot.Message{Cards: []card.Card{card.New(card.Text{Text: "pressed by " + t.From.Name})}}, nil
		})
	}
	setup{routes: routes}.run(t, func(t *testing.T, w *world) {
		buttons := bot.Message{Cards: []card.Card{{Buttons: []card.Button{
			{Title: "Go", Verb: "press"}, {Title: "Go", Verb: "press", Data: press{Notice: true}},
		}}}}
		first, second := w.send(buttons), w.send(buttons)
		equal(t, "a notice", w.chat.PressNth(first, "Go", 1).Text, "noted")
		equal(t, "a card", w.chat.Press(first, "Go").String(), "pressed by Ada")
		equal(t, "calls to the connector", w.Requests(teamstest.Connector), 2)

		w.chat.Say("busy")
		began := time.Now()
		equal(t, "a late card", w.chat.As("Grace").Press(second, "Go").String(), "")
		equal(t, "the wait", time.Since(began), 4*time.Second)
		equal(t, "a late notice", w.chat.PressNth(second, "Go", 1).String(), "")
		equal(t, "the updated card", w.chat.Await("pressed by Grace").ID, second.ID)
		w.chat.Await("noted")
	})
}

func TestAnyInvokeCanBeAnswered(t *testing.T) {
	routes := func(b *bot.Bot) {
		b.Use(func(bot.Handler) bot.Handler {
			return func(_ context.Context, t *bot.Turn) error {
				t.Respond(http.StatusPreconditionFailed, fmt.Appendf(nil, `{"name":%q}`, t.Name))
				return nil
			}
		})
	}
	setup{routes: routes}.run(t, func(t *testing.T, w *world) {
		reply, _ := w.Post(w.chat.Activity(object{"type": "invoke", "name": "task/fetch"}))
		equal(t, "the reply", fmt.Sprintf("%d %s", reply.Status, reply.Body), "412 {\"name\":\"task/fetch\"}\n")
	})
}
