package servertest

import (
	"net"
	"os/exec"
	"testing"
)

// Redis is a Redis server that saves nothing.
type Redis struct {
	URL string

	t       testing.TB
	address string
	process *exec.Cmd
}

// StartRedis runs a server until the test ends.
func StartRedis(t testing.TB) *Redis {
	t.Helper()
	r := &Redis{t: t, address: FreeAddress(t)}
	r.URL = "redis://" + r.address
	r.Start()
	t.Cleanup(r.Kill)
	return r
}

// Start starts the server, empty.
func (r *Redis) Start() {
	r.t.Helper()
	host, port, _ := net.SplitHostPort(r.address)
	r.process = exec.Command(Program(r.t, "redis-server"), "--bind", host, "--port", port, "--save", "", "--dir", r.t.TempDir())
	if err := r.process.Start(); err != nil {
		r.t.Fatal(err)
	}
	Eventually(r.t, "Redis to start", func() bool { return listening(r.address) })
}

// Kill ends the server at once.
func (r *Redis) Kill() {
	_ = r.process.Process.Kill() // It may have ended already.
	_ = r.process.Wait()
}
