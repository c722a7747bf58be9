package servertest

import (
	"net"
	"os"
	"os/exec"
	"testing"
)

// Postgres is a PostgreSQL server of the test's own. A test that needs only a database uses package databasetest.
type Postgres struct {
	URL string

	t            testing.TB
	dir, address string
}

// StartPostgres runs a server until the test ends.
func StartPostgres(t testing.TB) *Postgres {
	t.Helper()
	Program(t, "initdb")
	// Not t.TempDir, whose parent the server's user could not enter.
	dir, err := os.MkdirTemp("", "postgres")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	if os.Geteuid() == 0 {
		run(t, "chown", "nobody", dir)
	}
	p := &Postgres{t: t, dir: dir, address: FreeAddress(t)}
	p.URL = "postgres://satchel@" + p.address + "/postgres"
	p.run("initdb", "--username", "satchel", "--auth", "trust", "--encoding", "UTF8", "--no-locale", "--no-sync")
	p.Start()
	t.Cleanup(p.Crash)
	return p
}

// Start starts the server, and waits until it has recovered.
func (p *Postgres) Start() {
	p.t.Helper()
	host, port, _ := net.SplitHostPort(p.address)
	p.run("pg_ctl", "start", "--log", p.dir+"/log", "--options", "-h "+host+" -p "+port+" -c unix_socket_directories= -c fsync=off")
}

// Crash stops the server without a checkpoint.
func (p *Postgres) Crash() {
	p.t.Helper()
	if listening(p.address) {
		p.run("pg_ctl", "stop", "--mode", "immediate")
	}
}

func (p *Postgres) run(program string, args ...string) {
	p.t.Helper()
	command := append([]string{Program(p.t, program), "-D", p.dir}, args...)
	if os.Geteuid() == 0 { // PostgreSQL refuses to run as root.
		command = append([]string{"runuser", "-u", "nobody", "--"}, command...)
	}
	run(p.t, command...)
}

func run(t testing.TB, command ...string) {
	t.Helper()
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = os.TempDir()
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", command, err, output)
	}
}
