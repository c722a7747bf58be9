package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/satchel/satchel/internal/settings"
)

// usageTemplate leaves out the settings, which are many and the same for every command.
const usageTemplate = `Usage:
  {{if .HasAvailableSubCommands}}{{.CommandPath}} COMMAND{{else}}{{.UseLine}}{{end}}
{{- if .HasExample}}

Examples:
{{.Example}}{{end}}
{{- if .HasAvailableSubCommands}}

Commands:{{range .Commands}}{{if .IsAvailableCommand}}
  {{rpad .Name .NamePadding}} {{.Short}}{{end}}{{end}}{{end}}

Flags:
{{.LocalNonPersistentFlags.FlagUsages | trimTrailingWhitespaces}}

"satchel help settings" lists the settings, which every command takes.
`

func settingsTopic(root *cobra.Command) *cobra.Command {
	var text strings.Builder
	text.WriteString("Each setting is a flag, a variable, or a line of the file .env in the current folder.\n" +
		"A flag beats a variable, which beats the file.\n")
	root.PersistentFlags().VisitAll(func(flag *pflag.Flag) {
		fmt.Fprintf(&text, "\n%s, --%s\n    %s", settings.Variables(flag)[0], flag.Name, flag.Usage)
		if flag.DefValue != "" {
			fmt.Fprintf(&text, " (default %s)", flag.DefValue)
		}
	})
	return &cobra.Command{Use: "settings", Short: "List the settings", Long: text.String()}
}
