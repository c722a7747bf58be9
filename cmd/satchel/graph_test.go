package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/satchel/satchel/adapters/graph"
	"github.com/satchel/satchel/adapters/teams/teamstest"
	"github.com/satchel/satchel/internal/servertest"
)

func TestWithoutGraphPeopleAreToldWhatToDoInstead(t *testing.T) {
	t.Parallel()
	p, teams := inTeams(t)
	channel, attached := teams.Channel("ann"), teamstest.File{Name: "travel.txt", Content: []byte(policy)}
	for _, text := range []string{"", question, "summarize", teams.Site("ann").Link()} {
		wantText(t, channel.NewThread().Ask(text, attached).Text, "an admin has not set that up", "personal chat")
	}
	p.run("add", p.write("travel.txt", []byte(policy)))
	wantText(t, channel.Ask("send travel").Text, "cannot send files here", "personal chat")
	wantNoText(t, channel.Ask(question).Text, "admin")

	fix := "ChannelMessage.Read.Group"
	if !graph.Built {
		fix = "nograph"
		wantText(t, p.fail("serve", "--graph", "app"), "SATCHEL_GRAPH", "-tags nograph", "channels and group chats")
	}
	servertest.Eventually(t, "the fix in the log", func() bool { return strings.Contains(p.log.String(), fix) })
	if got := teams.Requests(teamstest.Graph) + teams.Requests(teamstest.UserTokens); got != 0 {
		t.Errorf("there were %d requests that no setting asked for", got)
	}
}

func TestTheManifestAsksForWhatTheSettingsCallFor(t *testing.T) {
	t.Parallel()
	s := newSite(t, "SATCHEL_APP_ID=11111111-2222-4333-8444-555555555555", "SATCHEL_PUBLIC_URL=https://bot.example.com")
	const shared = `"personal" "team" "groupChat" ChannelMessage.Read.Group ChatMessage.Read.Chat ChatMember.Read.Chat api://botid-1111`
	for access, want := range map[string]string{graphOff: `"personal"`, graphApp: shared, graphUser: shared + " token.botframework.com"} {
		s.run("manifest", "--graph", access)
		app, err := os.ReadFile(filepath.Join(s.dir, "satchel.zip"))
		must(t, err)
		got := unzip(t, app, "manifest.json")
		for part := range strings.FieldsSeq(shared + " token.botframework.com") {
			if strings.Contains(got, part) != strings.Contains(want, part) {
				t.Errorf("with %s, %s is missing or unasked for in %s", access, part, got)
			}
		}
	}
}

func TestTheBotSignsInByCertificateOrManagedIdentity(t *testing.T) {
	t.Parallel()
	teams := teamstest.New(t, teamstest.Options{})
	identity := []string{"SATCHEL_MANAGED_IDENTITY=" + teams.Config().AppID}
	for name, value := range teams.ManagedIdentity(teams.Config().AppID) {
		identity = append(identity, name+"="+value)
	}
	certificate := []string{"SATCHEL_APP_CERTIFICATE=" + newSite(t).write("bot.pem", teams.Certificate())}
	for _, credential := range [][]string{certificate, identity} {
		s := newSite(t, append(registered(teams), credential...)...)
		wantText(t, s.fail("serve", "--listen", "127.0.0.1:0"), "set only one of")
		teams.SetWebhooks(s.serve("--app-secret", "").webhook())
		wantText(t, teams.PersonalChat("ann").Ask("help").Text, "Send me a file")
	}
}
