package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/satchel/satchel/internal/bytesize"
)

func personCommand(c *config) *cobra.Command {
	person := &cobra.Command{Use: "person", Short: "Export or erase one person's data, given their Entra object ID"}
	export := &cobra.Command{
		Use:   "export ID FILE",
		Short: "Write a zip of the person's files, questions, answers and feedback",
		Args:  cobra.ExactArgs(2),
		RunE: c.withData(func(cmd *cobra.Command, args []string, core *core) error {
			if err := reportHoldings(cmd, core, args[0]); err != nil {
				return err
			}
			return createWhole(args[1], func(w io.Writer) error { return core.store.ExportPerson(cmd.Context(), library.Actor, args[0], w) })
		}),
	}
	var confirmed bool
	erase := &cobra.Command{
		Use:   "erase ID",
		Short: "Delete all that for good",
		Args:  cobra.ExactArgs(1),
		RunE: c.withData(func(cmd *cobra.Command, args []string, core *core) error {
			if err := reportHoldings(cmd, core, args[0]); err != nil {
				return err
			}
			if !confirmed {
				return errors.New("nothing was erased: add --yes, since this cannot be undone")
			}
			if err := core.store.ErasePerson(cmd.Context(), library.Actor, args[0]); err != nil {
				return err
			}
			fmt.Fprintln(cmd.OutOrStdout(), "Erased. Earlier backups still hold the data.")
			return nil
		}),
	}
	erase.Flags().BoolVar(&confirmed, "yes", false, "erase, and do not only count")
	person.AddCommand(export, erase)
	return person
}

func reportHoldings(cmd *cobra.Command, core *core, id string) error {
	held, err := core.store.Holdings(cmd.Context(), id)
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Held of this person: %d files (%s) and %d records.\n", held.Files, bytesize.Format(held.Bytes), held.Records)
	if held.Files+held.Records == 0 {
		cmd.PrintErrln("Nothing was found, apart from any lines of the audit log. Check that this is their object ID in Entra.")
	}
	return nil
}
