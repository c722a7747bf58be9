package main

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/satchel/satchel/adapters/teams/teamstest"
)

const filesEach = 10

// A code is a word that stands in one file only, and names its owner.
var code = regexp.MustCompile(`owner(\d+)file\d+`)

func codesIn(text string) string {
	return strings.Join(slices.Compact(slices.Sorted(slices.Values(code.FindAllString(text, -1)))), " ")
}

// person sends files to a personal chat, asks about one and gets one back.
type person struct {
	*faultRun
	chat   *teamstest.Chat
	number int
	random *rand.Rand
	files  []teamstest.File
}

func (r *faultRun) newPerson(number int) *person {
	p := &person{faultRun: r, chat: r.teams.PersonalChat(fmt.Sprint("person", number)), number: number}
	p.random = rand.New(rand.NewPCG(*faultSeed, uint64(100+number)))
	for i := range filesEach {
		word := fmt.Sprintf("owner%dfile%d", number, i)
		text := "The locker code is " + word + ".\n\n" + strings.Repeat("Routine matters are noted here for the record.\n\n", p.random.IntN(200))
		p.files = append(p.files, teamstest.File{Name: word + ".txt", Content: []byte(text)})
	}
	return p
}

func (p *person) act(ctx context.Context, span time.Duration) {
	fetchAfter := p.random.IntN(filesEach / 2)
	var fetching sync.WaitGroup
	defer fetching.Wait()
	for i, file := range p.files {
		pause(ctx, time.Duration(p.random.Int64N(int64(2*span/(filesEach+2)))))
		activity := p.chat.Message("", file)
		p.deliver(ctx, activity, p.random.Int())
		p.count("files acknowledged", 1)
		if p.random.IntN(10) == 0 {
			p.deliver(ctx, activity, p.random.Int())
			p.count("files delivered twice", 1)
		}
		if i == fetchAfter {
			at := p.random.IntN(len(p.processes))
			p.deliver(ctx, p.chat.Message("What is the locker code?"), at)
			fetching.Go(func() { p.fetch(ctx, file, at) })
		}
	}
}

// deliver posts as Teams does, again and again until a process acknowledges. It begins at the process given.
func (p *person) deliver(ctx context.Context, activity teamstest.Activity, at int) (took int) {
	for at %= len(p.processes); ctx.Err() == nil; at = (at + 1) % len(p.processes) {
		if _, err := p.teams.PostTo(p.processes[at].webhook(), activity); err == nil {
			break
		}
		p.count("posts that were refused or cut, and repeated", 1)
		pause(ctx, 300*time.Millisecond)
	}
	return at
}

// fetch gets a file back, with its consent card accepted on the next process after the one that was asked.
// If the bot apologises or cannot find the file yet, the person asks again.
func (p *person) fetch(ctx context.Context, file teamstest.File, at int) {
	for ; ctx.Err() == nil; p.count("requests for a file that had to be repeated", 1) {
		seen := map[string]bool{}
		for _, m := range p.chat.Messages() {
			seen[m.ID] = true
		}
		at = p.deliver(ctx, p.chat.Message("send "+file.Name), at)
		var upload *teamstest.Upload
		for patience := time.Now().Add(25 * time.Second); time.Now().Before(patience) && ctx.Err() == nil; pause(ctx, 200*time.Millisecond) {
			for _, m := range p.chat.Messages() {
				if m.Offer != nil && !seen[m.ID] && upload == nil {
					var acceptance teamstest.Activity
					acceptance, upload = p.chat.Acceptance(m)
					p.deliver(ctx, acceptance, at+1)
					patience = time.Now().Add(time.Hour) // An acknowledged consent must lead to the file.
				}
			}
			if upload == nil {
				continue
			}
			if received, complete := upload.Received(); complete {
				if !bytes.Equal(received, file.Content) {
					p.t.Errorf("%s came back with other bytes", file.Name)
				}
				p.count("files sent back", 1)
				return
			}
		}
	}
	p.t.Errorf("%s never came back: the bot said %q", file.Name, p.chat.Messages())
}

func pause(ctx context.Context, span time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(span):
	}
}
