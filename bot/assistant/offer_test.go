package assistant_test

import (
	"testing"
	"time"

	"github.com/satchel/satchel/adapters/teams/teamstest"
)

func TestAFileComesBackOnceHoweverOftenItIsClicked(t *testing.T) {
	onEachDatabase(t, func(w world) {
		w.give("Travel-Policy.txt", policy)
		offer := w.Ask("/SEND travel policy")
		first, second := w.Accept(offer), w.Accept(offer)
		if got := string(first.Await()); got != policy {
			w.Errorf("received %q", got)
		}
		w.AwaitDeleted(offer)
		w.Ask("help")
		if again, _ := second.Received(); len(again) > 0 {
			w.Error("the second click got the file too")
		}
		if messages := w.Messages(); len(messages) != 3 || messages[1].File == nil {
			w.Errorf("the bot said %q, want the notice, the file and the help", messages)
		}
	})
}

func TestOffersThatDeliverNothing(t *testing.T) {
	t.Parallel()
	w := start(t, setup{})
	w.give("travel.txt", policy)
	wantNothing := func(upload *teamstest.Upload, chat *teamstest.Chat, says string) {
		t.Helper()
		chat.Await(says)
		if got, _ := upload.Received(); len(got) > 0 {
			t.Errorf("%s, and yet %q arrived", says, got)
		}
	}

	offer := w.Ask("send travel")
	bob := w.teams.PersonalChat("bob")
	wantNothing(bob.Accept(offer), bob, "is not yours")
	w.Decline(offer)
	w.AwaitDeleted(offer)

	offer = w.Ask("send travel")
	if _, err := w.store.DB().Exec(t.Context(), `UPDATE offers SET expires_at = ?`, time.Now().Add(-time.Second)); err != nil {
		t.Fatal(err)
	}
	wantNothing(w.Accept(offer), w.Chat, "has expired")
	w.AwaitDeleted(offer)

	offer = w.Ask("send travel")
	w.give("travel.txt", "Nothing is refunded.")
	wantNothing(w.Accept(offer), w.Chat, "has changed")

	offer = w.Ask("send travel")
	activity, upload := w.Acceptance(offer)
	upload.Expire()
	if _, err := w.teams.Post(activity); err != nil {
		t.Fatal(err)
	}
	wantNothing(upload, w.Chat, "could not put")
}

func TestAnEmptyFileIsExplained(t *testing.T) {
	t.Parallel()
	w := start(t, setup{})
	w.Say("", file("empty.txt", ""))
	w.Await("empty.txt", "cannot search")
	w.shows(w.Ask("send empty.txt"), "is empty", "zero bytes")
}
