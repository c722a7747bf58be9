//go:build !nograph

package graph_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/satchel/satchel/adapters/graph"
	"github.com/satchel/satchel/adapters/teams/teamstest"
	"github.com/satchel/satchel/bot"
)

// world is a client behind a simulated Teams, on a clock that costs no real time.
type world struct {
	*testing.T
	*graph.Client
	teams  *teamstest.Server
	events chan bot.Event
}

const asUser, asApp = false, true

func run(t *testing.T, appOnly bool, test func(world)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		w := world{T: t, teams: teamstest.New(t, teamstest.Options{InMemory: true}), events: make(chan bot.Event, 1)}
		b := bot.New(bot.Config{Logger: slog.New(slog.DiscardHandler)})
		b.OnMessage(func(_ context.Context, t *bot.Turn) error {
			w.events <- t.Event
			return nil
		})
		if appOnly {
			w.teams.Grant(teamstest.Application, "Sites.ReadWrite.All")
		}
		var err error
		w.Client, err = graph.New(graph.Config{Teams: w.teams.Run(b), AppOnly: appOnly, URL: w.teams.GraphURL(), Transport: w.teams.Config().Transport})
		w.want(err, nil)
		w.teams.PersonalChat("Ada").SetSignedIn(!appOnly)
		test(w)
	})
}

func runAsBoth(t *testing.T, test func(world)) {
	t.Run("user", func(t *testing.T) { run(t, asUser, test) })
	t.Run("app", func(t *testing.T) { run(t, asApp, test) })
}

func (w world) say(chat *teamstest.Chat, files ...teamstest.File) bot.Event {
	chat.Say("hello", files...)
	return <-w.events
}

func (w world) want(err, want error, texts ...string) {
	w.Helper()
	if !errors.Is(err, want) {
		w.Fatalf("got %v, want %v", err, want)
	}
	for _, text := range texts {
		if !strings.Contains(err.Error(), text) {
			w.Errorf("%q lacks %q", err, text)
		}
	}
}

func (w world) equal(got any, want string) {
	w.Helper()
	if fmt.Sprint(got) != want {
		w.Errorf("got %v, want %s", got, want)
	}
}

// read returns "name=content" for each file behind a link.
func (w world) read(e bot.Event, link string) (files []string, err error) {
	top, err := w.Resolve(w.Context(), e.Ref, e.From, link)
	if err != nil {
		return nil, err
	}
	for file, err := range w.Walk(w.Context(), e.Ref, e.From, top.ID) {
		if err != nil {
			return nil, err
		}
		download, err := w.Open(w.Context(), e.Ref, e.From, file)
		w.want(err, nil)
		content, err := io.ReadAll(download)
		w.want(errors.Join(err, download.Close()), nil)
		files = append(files, file.Name+"="+string(content))
	}
	return files, nil
}

func (w world) attached(e bot.Event) (files []string) {
	w.Helper()
	links, err := w.Attachments(w.Context(), e)
	w.want(err, nil)
	for _, link := range links {
		read, err := w.read(e, link.URL)
		w.want(err, nil)
		files = append(files, read...)
	}
	return files
}

func (w world) send(e bot.Event, name string, content []byte) string {
	w.Helper()
	stored, err := w.Send(w.Context(), e.Ref, e.From, name, bytes.NewReader(content), int64(len(content)))
	w.want(err, nil)
	return stored.Name
}

func file(name, text string) teamstest.File { return teamstest.File{Name: name, Content: []byte(text)} }

func TestEachMessageHasItsOwnAttachments(t *testing.T) {
	runAsBoth(t, func(w world) {
		thread := w.teams.Channel("Ada")
		w.equal(w.attached(w.say(thread, file("root.txt", "r"))), "[root.txt=r]")
		w.equal(w.attached(w.say(thread, file("a b#ü.txt", "a"), file("c.txt", "c"))), "[a b#ü.txt=a c.txt=c]")
		w.equal(w.attached(w.say(thread)), "[]")
		w.equal(w.attached(w.say(w.teams.GroupChat("Ada"), file("chat.txt", "g"))), "[chat.txt=g]")
	})
}

func TestAMessageThatGraphDoesNotKnowYetIsAwaited(t *testing.T) {
	run(t, asUser, func(w world) {
		event := w.say(w.teams.GroupChat("Ada"), file("a.txt", "a"))
		w.teams.Fail(teamstest.Graph, teamstest.Fault{Status: http.StatusNotFound}, teamstest.Fault{Cut: true}, teamstest.Fault{Status: http.StatusBadGateway})
		w.equal(w.attached(event), "[a.txt=a]")
	})
}

func TestAFolderIsWalkedThroughItsPages(t *testing.T) {
	runAsBoth(t, func(w world) {
		channel := w.teams.Channel("Ada")
		for _, name := range []string{"a", "b", "c", "d/e", "d/f/g", "h", "i", "j"} {
			channel.Folder().Put("Docs/"+name, []byte("x"))
		}
		files, err := w.read(w.say(channel), channel.Folder().Get("Docs").Link())
		w.want(err, nil)
		w.equal(files, "[Docs/a=x Docs/b=x Docs/c=x Docs/d/e=x Docs/d/f/g=x Docs/h=x Docs/i=x Docs/j=x]")
	})
}

func TestAUserReadsOnlyWhatIsOpenToThem(t *testing.T) {
	run(t, asUser, func(w world) {
		ada := w.teams.PersonalChat("Ada")
		event, closed := w.say(ada), w.teams.Site("Bob").Put("salaries.txt", nil).Link()
		_, err := w.read(event, closed)
		w.want(err, bot.ErrNoAccess)
		if text := err.Error(); strings.Contains(text, "shares/") || strings.Contains(text, "salaries") {
			w.Errorf("the error gives the link away: %s", text)
		}
		ada.SetSignedIn(false)
		_, err = w.read(event, closed)
		w.want(err, bot.ErrSignInNeeded)
	})
}

func TestTheAppReadsOnlyTheConversationsOwnStorage(t *testing.T) {
	run(t, asApp, func(w world) {
		channel, chat := w.teams.Channel("Ada"), w.teams.GroupChat("Ada")
		inChannel, inOneDrive := channel.Folder().Put("a/b/c.txt", nil), chat.OneDrive().Put("a/d.txt", nil)
		neighbour := channel.NewChannel("General 2").Folder()
		for event, own := range map[*bot.Event]*teamstest.Item{new(w.say(channel)): inChannel, new(w.say(chat)): inOneDrive} {
			for _, it := range []*teamstest.Item{
				inChannel, inOneDrive, neighbour, neighbour.Put("e.txt", nil), w.teams.Site().Put("f.txt", nil), chat.As("Bob").OneDrive().Put("g.txt", nil),
			} {
				if _, err := w.read(*event, it.Link()); it == own {
					w.want(err, nil)
				} else {
					w.want(err, bot.ErrElsewhere)
				}
			}
			_, err := w.read(*event, "https://teamstest.sharepoint.com/missing")
			w.want(err, bot.ErrElsewhere)
		}

		event := w.say(channel)
		item, err := w.Resolve(w.Context(), event.Ref, event.From, inChannel.Link())
		w.want(err, nil)
		inChannel.Move(neighbour, "moved.txt")
		for _, err = range w.Walk(w.Context(), event.Ref, event.From, item.ID) {
			continue
		}
		w.want(err, bot.ErrElsewhere)
	})
}

func TestAMissingPermissionIsNamedAndALaterConsentIsNoticed(t *testing.T) {
	for appOnly, permission := range map[bool]string{asUser: "Files.ReadWrite.All", asApp: "Sites.ReadWrite.All"} {
		run(t, appOnly, func(w world) {
			for _, kind := range []teamstest.Consent{teamstest.ResourceSpecific, teamstest.Delegated, teamstest.Application} {
				w.teams.Grant(kind)
			}
			channel := w.teams.Channel("Ada")
			event, link := w.say(channel), channel.Folder().Put("a.txt", nil).Link()
			_, err := w.Attachments(w.Context(), event)
			w.want(err, bot.ErrNoConsent, "ChannelMessage.Read.Group")
			_, err = w.Attachments(w.Context(), w.say(w.teams.GroupChat("Ada")))
			w.want(err, bot.ErrNoConsent, "ChatMessage.Read.Chat")
			_, err = w.read(event, link)
			w.want(err, bot.ErrNoConsent, permission)

			w.teams.Grant(teamstest.Delegated, permission)
			w.teams.Grant(teamstest.Application, permission)
			_, err = w.read(event, link)
			w.want(err, nil)
			w.teams.RevokeTokens()
			_, err = w.read(event, link)
			w.want(err, nil)
		})
	}
}

func TestNoRequestComesBeforeGraphAllowsIt(t *testing.T) {
	run(t, asUser, func(w world) {
		event := w.say(w.teams.GroupChat("Ada"))
		w.teams.Fail(teamstest.Graph, teamstest.Fault{Status: http.StatusTooManyRequests, RetryAfter: time.Minute})
		start := time.Now()
		w.attached(event)
		w.equal(time.Since(start), "1m0s")

		w.teams.Fail(teamstest.Graph, teamstest.Fault{Status: http.StatusTooManyRequests, RetryAfter: 10 * time.Minute})
		for range 3 {
			_, err := w.Attachments(w.Context(), event)
			w.want(err, bot.ErrTransient)
		}
		w.equal(w.teams.Requests(teamstest.Graph), "3")
		time.Sleep(10 * time.Minute)
		w.attached(event)
	})
}

func TestSendingNeverReplacesAndIsSafeToRepeat(t *testing.T) {
	for _, size := range []int{0, 10, 6 << 20} {
		runAsBoth(t, func(w world) {
			channel := w.teams.Channel("Ada")
			event, content := w.say(channel), bytes.Repeat([]byte("n"), size)
			older := channel.Folder().Put("Plan_ 50% #1.txt", []byte("older text"))
			for range 2 {
				w.equal(w.send(event, "Plan: 50% #1.txt", content), "Plan_ 50% #1 (1).txt")
			}
			w.equal(len(channel.Folder().Names()), "2")
			w.equal(string(older.Content()), "older text")
			w.equal(bytes.Equal(channel.Folder().Get("Plan_ 50% #1 (1).txt").Content(), content), "true")
		})
	}
}

func TestAnUploadOutlastsLostAnswers(t *testing.T) {
	run(t, asUser, func(w world) {
		channel, lost := w.teams.Channel("Ada"), teamstest.Fault{Cut: true, Late: true}
		event := w.say(channel)
		w.teams.Fail(teamstest.Graph, teamstest.Fault{}, teamstest.Fault{}, lost) // the folder, the name, the upload
		w.send(event, "small.txt", []byte("small"))
		w.teams.Fail(teamstest.Uploads, lost, teamstest.Fault{}, lost)
		w.send(event, "large.txt", make([]byte, 6<<20))
		w.equal(channel.Folder().Names(), "[large.txt small.txt]")
	})
}

func TestAChatsFileIsSharedWithItsMembersAlone(t *testing.T) {
	runAsBoth(t, func(w world) {
		chat, other := w.teams.GroupChat("Ada"), w.teams.GroupChat("Ada")
		members := []string{"Bob", "Cy", "Di", "Ed", "Flo"}
		for _, name := range members {
			chat.As(name)
		}
		w.send(w.say(chat), "a.txt", []byte("a"))
		folder := chat.OneDrive().Get("Files sent by bots")
		sent := folder.Get(folder.Names()[0] + "/a.txt")
		w.send(w.say(other.As("Eve").As("Ada")), "a.txt", []byte("a"))
		for _, name := range members {
			w.equal(sent.ReadableBy(name), "true")
		}
		w.equal(sent.ReadableBy("Eve"), "false")
	})
}

func TestCheckGivesTheFix(t *testing.T) {
	runAsBoth(t, func(w world) {
		w.want(w.Check(w.Context()), nil)
		w.teams.Fail(teamstest.Graph, teamstest.Fault{Status: http.StatusBadRequest})
		w.equal(strings.Contains(fmt.Sprint(w.Check(w.Context())), "tenant ID"), "true")
	})
	run(t, asApp, func(w world) {
		w.teams.Grant(teamstest.Application, "Files.Read.All")
		w.want(w.Check(w.Context()), bot.ErrNoConsent, "Sites.ReadWrite.All", "admin consent")
	})
}
