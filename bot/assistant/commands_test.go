package assistant_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/satchel/satchel/adapters/openai"
	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/bot/assistant"
	"github.com/satchel/satchel/internal/modeltest"
	"github.com/satchel/satchel/rag"
)

func TestFilesArePaged(t *testing.T) {
	t.Parallel()
	w := start(t, setup{})
	w.shows(w.Ask("files"), "no files")
	w.share("handbook.txt", "Be kind.")
	for i := range 9 {
		w.give(fmt.Sprintf("note%d.txt", i), fmt.Sprint("Note ", i))
	}
	list := w.Ask("Files")
	w.shows(list, "Your files (9)", "note8.txt", "Ready", "Page 1 of 2")
	w.hides(list, "note0.txt")
	list = w.Press(list, "Next")
	w.shows(list, "note0.txt")
	w.Press(list, "Send")
	w.eventually("an offer", func() bool { return w.Messages()[len(w.Messages())-1].Offer != nil })

	list = w.Press(list, "Shared library (1)")
	w.shows(list, "handbook.txt")
	w.hides(list, "Delete")
	w.shows(w.Ask("delete handbook"), "only an admin")
}

func TestANameMayMatchSeveralFilesOrNone(t *testing.T) {
	t.Parallel()
	w := start(t, setup{})
	w.give("plan.txt", "The delete policy for backups is thirty days.")
	w.give("old plan.txt", "Nothing.")
	w.shows(w.Ask("send PLAN"), "Which file", "old plan.txt")
	if offer := w.Ask(`send "Plan.txt"`).Offer; offer == nil || offer.Name != "plan.txt" {
		t.Errorf("a whole name gave the offer %+v", offer)
	}
	w.shows(w.Ask("send budget.xlsx"), "no file named")
	w.shows(w.Ask("delete policy for backups?"), "thirty days")
}

func TestDeleteConfirmsAndThenLeavesNoTrace(t *testing.T) {
	onEachDatabase(t, func(w world) {
		w.give("travel.txt", policy)
		w.Ask(question)
		w.shows(w.Press(w.Ask("delete travel"), "Cancel"), "Nothing was deleted")
		w.shows(w.Ask(question), "173")

		w.shows(w.Press(w.Ask("delete travel"), "Delete"), "Deleted travel.txt")
		if left := w.rows("exchanges") + w.rows("contents"); left > 0 {
			w.Errorf("%d rows are left", left)
		}
		w.wantNowhere("173 euros")
		w.shows(w.Ask(question), "not in your files")
	})
}

func TestForgetEverything(t *testing.T) {
	onEachDatabase(t, func(w world) {
		bob := w.in(w.teams.PersonalChat("bob"))
		bob.give("menu.txt", "Soup is served on Mondays.")
		w.give("travel.txt", policy)
		w.Rate(w.Ask(question), bot.Feedback{Text: "Wrong for Porto"})
		w.Ask("export")
		w.Ask("Any news of the zeppelin?")

		w.shows(w.Press(w.Ask("forget everything"), "Forget everything"), "1 file")
		for _, text := range []string{"Lisbon", "Porto", "zeppelin", "travel.txt"} {
			w.wantNowhere(text)
		}
		if left := w.rows("exchanges") + w.rows("feedback") + w.rows("files"); left != 1 {
			w.Errorf("%d rows are left, want only the other person's file", left)
		}
		w.shows(bob.Ask("When is soup served?"), "Mondays")
	})
}

func TestSummarizeExportAndFeedback(t *testing.T) {
	onEachDatabase(t, func(w world) {
		w.shows(w.Ask("export"), "no answer to export")
		w.Say("Summarize this, please", file("travel.txt", policy))
		w.Await("173 euros", "[1]")
		w.shows(w.Ask("summarize travel"), "173 euros")

		w.Rate(w.Ask(question), bot.Feedback{Text: "Too low"})
		offer := w.Ask("export")
		if document := w.Accept(offer).Await(); !strings.HasSuffix(offer.Offer.Name, ".docx") || !bytes.HasPrefix(document, []byte("PK")) {
			w.Errorf("%s begins %q", offer.Offer.Name, document[:2])
		}
		if w.rows(`feedback WHERE NOT liked AND comment = 'Too low' AND question LIKE '%Lisbon%'`) != 1 {
			w.Error("the feedback was not stored with its question")
		}
		w.AwaitDeleted(offer)
		w.Ask("new")
		w.shows(w.Ask("export"), "no answer to export")
	})
}

func TestAModelWritesFromTheConversationUntilANewTopic(t *testing.T) {
	t.Parallel()
	model := modeltest.Start(t)
	model.Reply(func(modeltest.Chat) string { return "Hotel stays in Lisbon are refunded up to 173 euros [1]." })
	client, err := openai.New(openai.Config{BaseURL: model.URL, APIKey: modeltest.Key})
	if err != nil {
		t.Fatal(err)
	}
	w := start(t, setup{engine: rag.Config{Chat: client.ChatModel(modeltest.ChatModel)}})
	w.give("travel.txt", policy)
	if answer := w.Ask(question); !answer.AIGenerated || !answer.AskFeedback || len(answer.Citations) != 1 {
		t.Errorf("the answer is %s", answer.Raw)
	}
	modelHeard := func(followUp string) (heard bool) {
		before := len(model.Chats())
		w.Ask(followUp)
		for _, chat := range model.Chats()[before:] {
			heard = heard || strings.Contains(chat.String(), question)
		}
		return heard
	}
	if !modelHeard("And for taxis?") {
		t.Error("a follow-up came without the earlier question")
	}
	w.Ask("new")
	if modelHeard("What do taxis need?") {
		t.Error("the earlier question outlived new")
	}
}

func TestQuestionsAreLimitedForEachPerson(t *testing.T) {
	t.Parallel()
	w := start(t, setup{assistant: assistant.Config{QuestionsPerHour: 1}})
	w.share("travel.txt", policy)
	w.shows(w.Ask(question), "173")
	w.shows(w.Ask(question), "limit", "60 minutes")
	w.shows(w.teams.PersonalChat("bob").Ask(question), "173")
}

func TestFilesGoSomeTimeAfterTheBotIsUninstalled(t *testing.T) {
	t.Parallel()
	w := start(t, setup{assistant: assistant.Config{KeepAfterUninstall: time.Nanosecond}})
	returning := w.in(w.teams.PersonalChat("bob"))
	for _, chat := range []world{w, returning} {
		chat.give(chat.User.Name+".txt", policy)
		chat.Uninstall()
	}
	returning.Install()
	returning.Await("Hello")
	w.eventually("the departure", func() bool { return w.rows("departures") == 1 })
	if err := w.store.Jobs().DoChores(t.Context()); err != nil {
		t.Fatal(err)
	}
	if w.rows("files") != 1 || w.rows(`files WHERE name = 'bob.txt'`) != 1 {
		t.Errorf("%d files are left, want the one of the chat that came back", w.rows("files"))
	}
}
