package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/bytesize"
	"github.com/satchel/satchel/internal/terminal"
)

func backupCommand(c *config) *cobra.Command {
	return &cobra.Command{
		Use:   "backup FILE",
		Short: "Write all data to one zip, also beside a running server",
		Args:  cobra.ExactArgs(1),
		RunE: c.withData(func(cmd *cobra.Command, args []string, core *core) error {
			var copied filestore.Copied
			progress := terminal.NewProgress(cmd.ErrOrStderr())
			err := createWhole(args[0], func(w io.Writer) (err error) {
				copied, err = core.store.Backup(cmd.Context(), w, showCopying(progress))
				return err
			})
			if progress.Clear(); err != nil {
				return err
			}
			return reportCopied(cmd, "Backed up", copied)
		}),
	}
}

func restoreCommand(c *config) *cobra.Command {
	return &cobra.Command{
		Use:   "restore FILE",
		Short: "Fill an empty store from a backup",
		Args:  cobra.ExactArgs(1),
		RunE: c.withCore(func(cmd *cobra.Command, args []string, core *core) error {
			backup, err := os.Open(args[0])
			if err != nil {
				return err
			}
			defer backup.Close()
			size, err := backup.Seek(0, io.SeekEnd)
			if err != nil {
				return err
			}
			progress := terminal.NewProgress(cmd.ErrOrStderr())
			copied, err := core.store.Restore(cmd.Context(), backup, size, showCopying(progress))
			if progress.Clear(); err != nil {
				return fmt.Errorf("nothing was restored: %w", err)
			}
			return reportCopied(cmd, "Verified and restored", copied)
		}),
	}
}

func showCopying(line *terminal.Progress) func(filestore.Progress) {
	return func(p filestore.Progress) { line.Show("Copying: %d of %d", p.Done, p.Total) }
}

func reportCopied(cmd *cobra.Command, did string, copied filestore.Copied) error {
	fmt.Fprintf(cmd.OutOrStdout(), "%s %d files, %s in all.\n", did, copied.Files, bytesize.Format(copied.Bytes))
	if len(copied.Damaged) > 0 {
		return fmt.Errorf("all else is whole, but the bytes of these files were missing or altered before the backup: %s", strings.Join(copied.Damaged, ", "))
	}
	return nil
}

// createWhole makes a private file that appears only when it is complete, and never in place of another.
func createWhole(path string, write func(io.Writer) error) error {
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s exists or cannot be written: choose another name", path)
	}
	file, err := os.OpenFile(path+".partial", os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(write(file), file.Sync(), file.Close()); err != nil {
		return fmt.Errorf("%s was not written: %w", path, err)
	}
	return os.Rename(file.Name(), path)
}
