package main

import (
	"bytes"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/satchel/satchel/adapters/teams/teamstest"
	"github.com/satchel/satchel/internal/servertest"
)

// inTeams starts a registered server behind a simulated Teams.
func inTeams(t testing.TB, settings ...string) (*process, *teamstest.Server) {
	teams := teamstest.New(t, teamstest.Options{})
	p := newSite(t, append(registered(teams), settings...)...).serve()
	teams.SetWebhooks(p.webhook())
	return p, teams
}

func TestTheMainJobSurvivesKillsAtEachStep(t *testing.T) {
	t.Parallel()
	p, teams := inTeams(t)
	ann, hold := teams.PersonalChat("ann"), make(chan struct{})
	restart := func() {
		p.kill()
		p.start()
	}

	ann.Say("", teamstest.File{Name: "handbook.pdf", Content: handbook, Hold: hold})
	ann.Say(question)
	restart()
	close(hold)
	ann.Await("handbook.pdf", "is ready")
	wantText(t, ann.Await("173 euros", "[1]").Citations[1].Title, "handbook.pdf, page 2")

	offer := ann.Ask("send handbook")
	restart()
	teams.FailWith(func(endpoint teamstest.Endpoint) teamstest.Fault {
		return teamstest.Fault{Cut: endpoint == teamstest.Uploads}
	})
	upload := ann.Accept(offer)
	p.kill()
	teams.FailWith(nil)
	p.start()
	if !bytes.Equal(upload.Await(), handbook) {
		t.Error("other bytes came back")
	}
	ann.AwaitDeleted(offer)

	for _, secret := range []string{"Lisbon", "tempauth", "Bearer", teams.Config().AppSecret} {
		if strings.Contains(p.log.String(), secret) {
			t.Errorf("the log holds %q", secret)
		}
	}
}

func TestSIGTERMLetsAcceptedTurnsFinish(t *testing.T) {
	t.Parallel()
	p, teams := inTeams(t)
	ann, hold := teams.PersonalChat("ann"), make(chan struct{})
	ann.Say(question, teamstest.File{Name: "travel.txt", Content: []byte(policy), Hold: hold})
	wait := p.terminate()
	servertest.Eventually(t, "the port to close", func() bool { return status(t, p.url+"/healthz") == 0 })
	close(hold)
	wait()
	ann.Await("173 euros", "[1]")
}

func TestTheChatPageIsOpenOnlyToThisMachineAndWithoutARegistration(t *testing.T) {
	t.Parallel()
	open := newSite(t, "SATCHEL_API_KEY=").serve()
	closed, _ := inTeams(t)
	for name, got := range map[string]int{
		"a tunnel":       status(t, open.url, "X-Forwarded-For", "203.0.113.9"),
		"a rebound name": status(t, open.url, "Host", "bot.example.com"),
		"a registration": status(t, closed.url),
	} {
		if got != http.StatusUnauthorized {
			t.Errorf("with %s the page gave %d", name, got)
		}
	}
	if page, ready := status(t, open.url), status(t, open.url+"/readyz"); page != http.StatusOK || ready != http.StatusOK {
		t.Errorf("on this machine the page gave %d, and /readyz %d", page, ready)
	}

	key, err := os.ReadFile(filepath.Join(open.data(), "admin.key"))
	must(t, err)
	wantText(t, open.log.String(), open.url, "admin.key")
	if len(key) < 32 || strings.Contains(open.log.String(), strings.TrimSpace(string(key))) {
		t.Errorf("the generated key is short or was printed")
	}
}
