package presence

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// lockFiles is presence on one machine: the system drops a process's lock the moment it dies.
type lockFiles struct {
	dir string
	own *flock.Flock
}

func lockFile(dir, id string) (*lockFiles, error) {
	l := &lockFiles{dir: filepath.Join(dir, "processes")}
	if err := os.MkdirAll(l.dir, 0o700); err != nil {
		return nil, err
	}
	l.removeStale()
	l.own = flock.New(filepath.Join(l.dir, id))
	return l, l.own.Lock()
}

func (l *lockFiles) alive(_ context.Context, id string) (bool, error) {
	probe := flock.New(filepath.Join(l.dir, filepath.Base(id)), flock.SetFlag(os.O_RDONLY))
	defer probe.Close()
	free, err := probe.TryRLock()
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return !free, err
}

func (l *lockFiles) leave() error {
	return errors.Join(l.own.Close(), os.Remove(l.own.Path()))
}

// removeStale tidies up after killed processes. It spares a new file, which may be about to be locked.
func (l *lockFiles) removeStale() {
	entries, _ := os.ReadDir(l.dir)
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil || time.Since(info.ModTime()) < time.Minute {
			continue
		}
		if alive, err := l.alive(context.Background(), entry.Name()); err == nil && !alive {
			_ = os.Remove(filepath.Join(l.dir, entry.Name()))
		}
	}
}
