package main

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/satchel/satchel/adapters/graph"
	"github.com/satchel/satchel/adapters/teams/teamstest"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/servertest"
)

// The tests of this package drive the real binary, built as it is shipped.

const (
	testKey  = "test-key-0123456789abcdef"
	policy   = "Travel policy\n\nHotel stays in Lisbon are refunded up to 173 euros a night.\n\nTaxis need a receipt.\n"
	question = "How much is refunded for hotel stays in Lisbon?"
)

var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "satchel")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	binary = filepath.Join(dir, "satchel.exe")
	tags := "-tags="
	if !graph.Built {
		tags += "nograph"
	}
	build := exec.Command("go", "build", tags, "-ldflags=-s -w", "-o", binary, ".")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, output))
	}
	m.Run()
}

// site is one installation: a working folder and settings.
type site struct {
	t   testing.TB
	dir string
	env []string
}

func newSite(t testing.TB, settings ...string) *site {
	// The developer's own settings must not reach a test.
	env := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return slices.ContainsFunc([]string{"SATCHEL_", "OPENAI_", "AWS_", "AZURE_", "IDENTITY_", "MSI_", "IMDS_", "Microsoft"}, func(prefix string) bool {
			return strings.HasPrefix(variable, prefix)
		})
	})
	return &site{t, t.TempDir(), append(append(env, "SATCHEL_API_KEY="+testKey), settings...)}
}

// registered returns the settings that register a bot with a simulated Teams.
func registered(server *teamstest.Server) []string {
	c := server.Config()
	return []string{
		"SATCHEL_APP_ID=" + c.AppID, "SATCHEL_APP_SECRET=" + c.AppSecret, "SATCHEL_TENANT_ID=" + c.TenantID,
		"SATCHEL_OPENID_URL=" + c.OpenIDURL, "SATCHEL_TOKEN_URL=" + c.TokenURL, "SATCHEL_FILE_ORIGINS=" + strings.Join(c.FileOrigins, ","),
	}
}

func (s *site) data() string { return filepath.Join(s.dir, "satchel-data") }

// openStore opens the data folder, as a command would.
func (s *site) openStore() *filestore.Store {
	store, err := filestore.Open(s.t.Context(), filestore.Config{Dir: s.data()})
	must(s.t, err)
	s.t.Cleanup(func() { must(s.t, store.Close()) })
	return store
}

// write makes a file in the working folder, and returns its path.
func (s *site) write(name string, content []byte) string {
	s.t.Helper()
	path := filepath.Join(s.dir, name)
	must(s.t, os.MkdirAll(filepath.Dir(path), 0o700))
	must(s.t, os.WriteFile(path, content, 0o600))
	return path
}

func (s *site) command(args ...string) *exec.Cmd {
	cmd := exec.Command(binary, args...)
	cmd.Dir, cmd.Env = s.dir, s.env
	return cmd
}

// run runs a command that must succeed, and returns its standard output.
func (s *site) run(args ...string) string {
	s.t.Helper()
	var stderr bytes.Buffer
	cmd := s.command(args...)
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		s.t.Fatalf("satchel %s: %v\n%s%s", strings.Join(args, " "), err, stdout, &stderr)
	}
	return string(stdout)
}

// fail runs a command that must exit with 1, and returns all that it printed.
func (s *site) fail(args ...string) string {
	s.t.Helper()
	cmd := s.command(args...)
	output, _ := cmd.CombinedOutput()
	if code := cmd.ProcessState.ExitCode(); code != 1 {
		s.t.Fatalf("satchel %s exited with %d\n%s", strings.Join(args, " "), code, output)
	}
	return string(output)
}

// process is a server that a test can kill and start again at the same address.
type process struct {
	*site
	url  string
	args []string
	cmd  *exec.Cmd
	log  lockedBuffer
}

func (s *site) serve(args ...string) *process {
	s.t.Helper()
	address := servertest.FreeAddress(s.t)
	p := &process{site: s, url: "http://" + address, args: append([]string{"serve", "--listen", address}, args...)}
	s.t.Cleanup(func() {
		p.kill()
		if log := p.log.String(); s.t.Failed() {
			s.t.Logf("the end of the log of %s:\n%s", p.url, log[max(0, len(log)-6000):])
		}
	})
	p.start()
	return p
}

func (p *process) start() {
	p.t.Helper()
	p.cmd = p.command(p.args...)
	p.cmd.Stdout, p.cmd.Stderr = &p.log, &p.log
	must(p.t, p.cmd.Start())
	servertest.Eventually(p.t, "the server to start", func() bool {
		response, err := http.Get(p.url + "/healthz")
		return err == nil && response.Body.Close() == nil
	})
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // It may have ended already.
	_ = p.cmd.Wait()
}

// terminate asks the server to stop, and returns a function that waits until it has.
func (p *process) terminate() (wait func()) {
	must(p.t, p.cmd.Process.Signal(syscall.SIGTERM))
	return func() { must(p.t, p.cmd.Wait()) }
}

func (p *process) webhook() string { return p.url + "/api/messages" }

type lockedBuffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *lockedBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantText(t testing.TB, got string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}

func wantNoText(t testing.TB, got, unwanted string) {
	t.Helper()
	if strings.Contains(got, unwanted) {
		t.Errorf("%q has %q", got, unwanted)
	}
}

// makePDF returns a document with the text given on each page.
func makePDF(pages ...string) []byte {
	objects := []string{"<</Type/Catalog/Pages 2 0 R>>", "", "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>"}
	kids := ""
	for _, text := range pages {
		stream := "BT /F1 11 Tf 13 TL 72 720 Td (" + strings.ReplaceAll(text, "\n", ") Tj T* (") + ") Tj ET"
		kids += fmt.Sprintf("%d 0 R ", len(objects)+1)
		objects = append(objects,
			fmt.Sprintf("<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Resources<</Font<</F1 3 0 R>>>>/Contents %d 0 R>>", len(objects)+2),
			fmt.Sprintf("<</Length %d>>\nstream\n%s\nendstream", len(stream), stream))
	}
	objects[1] = fmt.Sprintf("<</Type/Pages/Kids[%s]/Count %d>>", kids, len(pages))
	pdf, offsets := []byte("%PDF-1.4\n"), ""
	for i, object := range objects {
		offsets += fmt.Sprintf("%010d 00000 n \n", len(pdf))
		pdf = fmt.Appendf(pdf, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Appendf(pdf, "xref\n0 %d\n0000000000 65535 f \n%strailer\n<</Size %[1]d/Root 1 0 R>>\nstartxref\n%[3]d\n%%%%EOF\n",
		len(objects)+1, offsets, len(pdf))
}

// handbook has the answer to question on its second page.
var handbook = makePDF("Welcome to the company. Our office opens at eight.", "Hotel stays in Lisbon are refunded up to 173 euros a night.")
