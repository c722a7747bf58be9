package teamstest_test

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/satchel/satchel/adapters/teams/teamstest"
)

// rawBot calls the server with no adapter in between, so that it can break the rules.
type rawBot struct {
	t     *testing.T
	token string
}

func signIn(t *testing.T, server *teamstest.Server) rawBot {
	return signInFor(t, server, "https://api.botframework.com/.default")
}

func signInFor(t *testing.T, server *teamstest.Server, scope string) rawBot {
	config := server.Config()
	form := url.Values{
		"grant_type": {"client_credentials"}, "client_id": {config.AppID}, "client_secret": {config.AppSecret},
		"scope": {scope},
	}
	_, reply := rawBot{t: t}.call(http.MethodPost, config.TokenURL, form.Encode(), "")
	return rawBot{t, reply["access_token"].(string)}
}

func (b rawBot) call(method, address, body, contentRange string) (status int, reply map[string]any) {
	req, _ := http.NewRequest(method, address, strings.NewReader(body))
	req.Header.Set("Content-Range", contentRange)
	if b.token != "" {
		req.Header.Set("Authorization", "Bearer "+b.token)
	}
	res, err := http.DefaultClient.Do(req)
	if err != nil {
		b.t.Fatal(err)
	}
	defer res.Body.Close()
	_ = json.NewDecoder(res.Body).Decode(&reply)
	return res.StatusCode, reply
}

func activitiesOf(chat *teamstest.Chat) string {
	activity := chat.Activity(nil)
	return fmt.Sprint(activity["serviceUrl"], "v3/conversations/", url.PathEscape(activity["conversation"].(map[string]any)["id"].(string)), "/activities")
}

func wantViolation(t *testing.T, server *teamstest.Server, status int, want string) {
	t.Helper()
	if got := server.TakeViolations(); status < 400 || len(got) != 1 || !strings.Contains(got[0], want) {
		t.Errorf("got %d and the violations %q, want one with %q", status, got, want)
	}
}

func TestTheConnectorRefusesWhatTeamsDoes(t *testing.T) {
	server := teamstest.New(t, teamstest.Options{NoRateLimits: true})
	b, personal, group := signIn(t, server), activitiesOf(server.PersonalChat("Ada")), activitiesOf(server.GroupChat("Ada"))
	const entity = `{"type":"https://schema.org/Message","citation":[%s]}`
	const opening = `{"type":"typing","text":"ab","entities":[{"type":"streaminfo","streamType":"streaming","streamSequence":1}]}`
	message := func(fields string, args ...any) string {
		return `{"type":"message","text":"a",` + fmt.Sprintf(fields, args...) + `}`
	}
	_, stream := b.call(http.MethodPost, personal, opening, "")
	claim := `{"position":1,"appearance":{"name":"a"}}`

	for want, test := range map[string]struct{ to, body string }{
		"neither text nor":         {personal, `{"type":"message"}`},
		"bytes as UTF-16":          {personal, message(`"summary":%q`, strings.Repeat("a", 50_000))},
		"share one entity":         {personal, message(`"entities":[`+entity+`,`+entity+`]`, "", "")},
		"21 citations":             {personal, message(`"entities":[`+entity+`]`, strings.Repeat(claim+",", 20)+claim)},
		"name of 0 characters":     {personal, message(`"entities":[`+entity+`]`, `{"position":1}`)},
		"beside attachments":       {personal, message(`"attachments":[{}],"suggestedActions":{"actions":[{}]}`)},
		"may only grow":            {personal, message(`"entities":[{"type":"streaminfo","streamType":"final","streamId":%q}]`, stream["id"])},
		"without a number":         {personal, message(`"entities":[{"type":"streaminfo","streamType":"final","streamSequence":2}]`)},
		"consent card works in":    {group, message(`"attachments":[{"contentType":"application/vnd.microsoft.teams.card.file.consent","name":"a"}]`)},
		"streaming works in a per": {group, opening},
	} {
		status, _ := b.call(http.MethodPost, test.to, test.body, "")
		wantViolation(t, server, status, want)
	}
	status, _ := rawBot{t: t}.call(http.MethodPost, personal, `{"type":"typing"}`, "")
	wantViolation(t, server, status, "lacks the bot's token")
}

func TestOneDriveRefusesWhatTheRealOneDoes(t *testing.T) {
	server := teamstest.New(t, teamstest.Options{})
	b, chat := signIn(t, server), server.PersonalChat("Ada")
	b.call(http.MethodPost, activitiesOf(chat), `{"type":"message","attachments":[{"contentType":"application/vnd.microsoft.teams.card.file.consent","name":"a.txt"}]}`, "")
	acceptance, upload := chat.Acceptance(chat.Await("a.txt"))
	link := acceptance["value"].(map[string]any)["uploadInfo"].(map[string]any)["uploadUrl"].(string)

	status, _ := b.call(http.MethodPut, link, "ab", "bytes 0-1/2")
	wantViolation(t, server, status, "a token was sent")
	anonymous := rawBot{t: t}
	status, _ = anonymous.call(http.MethodPost, link, "ab", "bytes 0-1/2")
	wantViolation(t, server, status, "needs PUT")
	status, _ = anonymous.call(http.MethodPut, link, "a", "bytes 0-0/2")
	wantViolation(t, server, status, "no multiple of 320 KiB")
	if status, _ = anonymous.call(http.MethodPut, link, "ab", "bytes 0-1/2"); status != http.StatusCreated || string(upload.Await()) != "ab" {
		t.Errorf("a correct upload got %d", status)
	}
}

func TestGraphAndTheTokenServiceRefuseWhatTheRealOnesDo(t *testing.T) {
	server := teamstest.New(t, teamstest.Options{})
	server.Grant(teamstest.Application, "Files.ReadWrite.All")
	connector, app := signIn(t, server), signInFor(t, server, "https://graph.microsoft.com/.default")
	channel := server.Channel("Ada")
	share := "/shares/u!" + base64.RawURLEncoding.EncodeToString([]byte(channel.Folder().Link())) + "/driveItem"
	_, item := app.call(http.MethodGet, server.GraphURL()+share, "", "")
	folder := fmt.Sprint("/drives/", item["parentReference"].(map[string]any)["driveId"], "/items/", item["id"])

	for want, test := range map[string]struct {
		as           rawBot
		method, path string
	}{
		"lacks a token for Graph": {connector, http.MethodGet, share},
		"GUID of its group":       {app, http.MethodGet, "/teams/19:team/channels/19:channel/filesFolder"},
		"unpadded base64url":      {app, http.MethodGet, "/shares/u!aQ==/driveItem"},
		"needs a user's token":    {app, http.MethodGet, "/me/drive/root"},
		"between colons":          {app, http.MethodPut, folder + "/a.txt/content"},
		"does not allow the name": {app, http.MethodPut, folder + ":/a*.txt:/content"},
		"needs recipients":        {app, http.MethodPost, folder + "/invite"},
		"Graph has no":            {app, http.MethodDelete, folder},
	} {
		status, _ := test.as.call(test.method, server.GraphURL()+test.path, "", "")
		wantViolation(t, server, status, want)
	}
	status, _ := connector.call(http.MethodGet, server.URL+"/api/usertoken/GetToken?userId="+channel.User.ObjectID, "", "")
	wantViolation(t, server, status, "the user's Teams ID")

	if status, _ := app.call(http.MethodPost, server.GraphURL()+folder+":/a.txt:/createUploadSession", "", ""); status != http.StatusForbidden {
		t.Errorf("a session without Sites.ReadWrite.All got %d", status)
	}
	older := channel.Folder().Put("a.txt", []byte("older"))
	if app.call(http.MethodPut, server.GraphURL()+folder+":/a.txt:/content", "newer", ""); string(older.Content()) != "newer" {
		t.Error("an upload that did not say otherwise left the file of its name")
	}
}

func TestPostsTakeTurnsAndReturnRefusals(t *testing.T) {
	server := teamstest.New(t, teamstest.Options{})
	up := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	defer up.Close()
	down := httptest.NewServer(http.NotFoundHandler())
	defer down.Close()
	server.SetWebhooks(up.URL, down.URL)

	activity := server.PersonalChat("Ada").Message("hi")
	for _, want := range []int{200, 404, 200} {
		if reply, err := server.Post(activity); reply.Status != want || (err == nil) != (want == 200) {
			t.Errorf("got %d and %v, want %d", reply.Status, err, want)
		}
	}
	if reply, _ := server.PostTo(up.URL, activity); reply.Status != http.StatusOK {
		t.Errorf("PostTo got %d", reply.Status)
	}
}
