package main

import (
	"bytes"
	"net/http"
	"os/exec"
	"testing"

	"github.com/satchel/satchel/adapters/teams/teamstest"
	"github.com/satchel/satchel/internal/database/databasetest"
	"github.com/satchel/satchel/internal/servertest"
)

// severalMachines returns the settings that let processes share one bot.
func severalMachines(postgres string, redis *servertest.Redis, s3 *servertest.S3) []string {
	return append([]string{"SATCHEL_DATABASE_URL=" + postgres, "SATCHEL_REDIS_URL=" + redis.URL, "SATCHEL_BLOB_URL=" + s3.URL}, servertest.S3Credentials...)
}

func TestWebAndWorkerProcessesShareOneBot(t *testing.T) {
	t.Parallel()
	teams := teamstest.New(t, teamstest.Options{})
	settings := append(registered(teams), severalMachines(databasetest.Postgres(t), servertest.StartRedis(t), servertest.StartS3(t))...)

	// Commands that start together all find an empty database.
	var together []*exec.Cmd
	for range 4 {
		cmd := newSite(t, settings...).command("search", "anything")
		cmd.Stderr = t.Output()
		must(t, cmd.Start())
		together = append(together, cmd)
	}
	for _, cmd := range together {
		must(t, cmd.Wait())
	}

	// Each has its own folder, as on its own machine.
	first, second := newSite(t, settings...).serve("--role", "web"), newSite(t, settings...).serve("--role", "web")
	teams.SetWebhooks(first.webhook(), second.webhook())
	ann, hold := teams.PersonalChat("ann"), make(chan struct{})
	ann.Say("", teamstest.File{Name: "handbook.pdf", Content: handbook, Hold: hold})
	ann.Say(question)
	close(hold)

	worker := newSite(t, settings...).serve("--role", "worker")
	ann.Await("handbook.pdf", "is ready")
	ann.Await("173 euros", "[1]")
	if !bytes.Equal(ann.Accept(ann.Ask("send handbook")).Await(), handbook) {
		t.Error("other bytes came back")
	}
	if got := status(t, worker.webhook()); got != http.StatusNotFound {
		t.Errorf("the worker's webhook gave %d", got)
	}
}

func TestAMixThatCannotWorkIsRefusedAtTheStart(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("add", s.write("travel.txt", []byte(policy)))
	const postgres, redis, s3 = "--database-url=postgres://127.0.0.1:1/x", "--redis-url=redis://127.0.0.1:1", "--blob-url=s3://x"
	for fix, args := range map[string][]string{
		"needs SATCHEL_BLOB_URL":     {postgres, redis},
		"needs SATCHEL_REDIS_URL":    {postgres, s3},
		"needs SATCHEL_DATABASE_URL": {redis},
		"SATCHEL_ROLE splits":        {"--role=worker"},
		"move data with satchel":     {"--blob-url=file://" + t.TempDir()},
	} {
		wantText(t, s.fail(append([]string{"serve", "--listen", servertest.FreeAddress(t)}, args...)...), fix)
	}
}
