package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/satchel/satchel/adapters/teams/teamstest"
	"github.com/satchel/satchel/internal/servertest"
)

// These benchmarks time the real binary from outside. docs/figures.md has their commands and results.

func milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }

// prose returns lines of made-up words, of which a few are common and most are rare.
func prose(random *rand.Rand, lines int) string {
	syllables := strings.Fields("ba con de fi gra ho ji ka lu men nor o pre qui ra sta tu ver wil xe")
	ranks := rand.NewZipf(random, 1.1, 2, 50_000)
	var text strings.Builder
	for range lines {
		for start := text.Len(); text.Len()-start < 70; text.WriteByte(' ') {
			for rank := ranks.Uint64() + 1; rank > 0; rank /= 20 {
				text.WriteString(syllables[rank%20])
			}
		}
		text.WriteString("so.\n")
	}
	return text.String()
}

func BenchmarkStartToReady(b *testing.B) {
	start := func(p *process) {
		p.cmd = p.command(p.args...)
		must(b, p.cmd.Start())
		for status(b, p.url+"/readyz") != http.StatusOK {
			time.Sleep(time.Millisecond)
		}
	}
	for _, data := range []string{"new", "existing"} {
		b.Run(data+" data", func(b *testing.B) {
			p, _ := inTeams(b)
			for b.Loop() {
				b.StopTimer()
				if p.kill(); data == "new" {
					must(b, os.RemoveAll(p.data()))
				}
				b.StartTimer()
				start(p)
			}
		})
	}
}

// unhurried starts a server with no send rates, whose PDF engine is compiled.
func unhurried(b *testing.B, settings ...string) (*process, *teamstest.Server) {
	teams := teamstest.New(b, teamstest.Options{NoRateLimits: true, Patience: 5 * time.Minute})
	site := newSite(b, slices.Concat(registered(teams), []string{"SATCHEL_SEND_LIMITS=off", "SATCHEL_QUESTIONS_PER_HOUR=1000000"}, settings)...)
	site.run("extract", site.write("handbook.pdf", handbook))
	p := site.serve()
	teams.SetWebhooks(p.webhook())
	return p, teams
}

func BenchmarkWebhookWhileIndexing(b *testing.B) {
	_, teams := unhurried(b)
	random := rand.New(rand.NewPCG(1, 1))
	var waits, smallFiles []time.Duration
	for round := 0; b.Loop(); round++ {
		pages := make([]string, 1000)
		for i := range pages {
			pages[i] = prose(random, 50)
		}
		large := teams.PersonalChat(fmt.Sprint("large", round))
		large.Say("", teamstest.File{Name: "report.pdf", Content: makePDF(pages...)})
		var small sync.WaitGroup
		// Fifty messages a second, each of which is journalled, and a one-page PDF twice a second.
		for n := 0; !strings.Contains(fmt.Sprint(large.Messages()), "is ready"); n++ {
			chat, start := teams.PersonalChat(fmt.Sprint("other", round, "-", n)), time.Now()
			if n%25 != 10 {
				chat.Say(question)
			} else {
				chat.Say("", teamstest.File{Name: "page.pdf", Content: makePDF(prose(random, 50))})
				small.Wait()
				small.Go(func() {
					chat.Await("is ready")
					smallFiles = append(smallFiles, time.Since(start))
				})
			}
			waits = append(waits, time.Since(start))
			time.Sleep(20*time.Millisecond - time.Since(start))
		}
		small.Wait()
	}
	slices.Sort(waits)
	b.ReportMetric(float64(len(waits)), "messages")
	b.ReportMetric(milliseconds(waits[len(waits)*99/100]), "p99-ms")
	b.ReportMetric(milliseconds(slices.Max(smallFiles)), "slowest-small-file-ms")
}

// megabytes reads a figure of a process's memory from Linux.
func (p *process) megabytes(figure string) float64 {
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	if err != nil {
		p.t.Skip("this needs Linux")
	}
	_, rest, _ := strings.Cut(string(text), figure+":")
	var kilobytes float64
	_, err = fmt.Sscan(rest, &kilobytes)
	must(p.t, err)
	return kilobytes / 1024
}

func BenchmarkLargeFileThroughTeams(b *testing.B) {
	p, teams := unhurried(b)
	content := make([]byte, 100<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	before := p.megabytes("VmRSS")
	for round := 0; b.Loop(); round++ {
		chat := teams.PersonalChat(fmt.Sprint("person", round))
		chat.Say("", teamstest.File{Name: "disk.bin", Content: content})
		chat.Await("I kept")
		if !bytes.Equal(chat.Accept(chat.Ask("send disk")).Await(), content) {
			b.Fatal("other bytes came back")
		}
	}
	b.ReportMetric(before, "MB-before")
	b.ReportMetric(p.megabytes("VmHWM")-before, "MB-added")
}

// BenchmarkThroughput has 32 people at a time send a file of 20 KB, or ask about theirs.
func BenchmarkThroughput(b *testing.B) {
	b.Run("one machine", func(b *testing.B) { throughput(b) })
	b.Run("PostgreSQL, Redis and S3", func(b *testing.B) {
		throughput(b, severalMachines(servertest.StartPostgres(b).URL, servertest.StartRedis(b), servertest.StartS3(b))...)
	})
}

func throughput(b *testing.B, settings ...string) {
	const people, each = 32, 20
	_, teams := unhurried(b, settings...)
	var filing, asking time.Duration
	for round := 0; b.Loop(); round++ {
		everyone := func(do func(*teamstest.Chat, *rand.Rand, int)) time.Duration {
			var group sync.WaitGroup
			start := time.Now()
			for person := range people {
				chat, random := teams.PersonalChat(fmt.Sprint("person", round, "-", person)), rand.New(rand.NewPCG(1, uint64(person)))
				group.Go(func() {
					for n := range each {
						do(chat, random, n)
					}
				})
			}
			group.Wait()
			return time.Since(start)
		}
		filing += everyone(func(chat *teamstest.Chat, random *rand.Rand, n int) {
			chat.Say("", teamstest.File{Name: fmt.Sprint("note", n, ".txt"), Content: []byte(prose(random, 260))})
			chat.Await(fmt.Sprint("note", n, ".txt"), "is ready")
		})
		asking += everyone(func(chat *teamstest.Chat, random *rand.Rand, _ int) { chat.Ask(prose(random, 1)) })
	}
	b.ReportMetric(float64(b.N*people*each)/filing.Seconds(), "files/s")
	b.ReportMetric(float64(b.N*people*each)/asking.Seconds(), "questions/s")
}
