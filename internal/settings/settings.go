// Package settings fills command-line flags from the environment and a .env file.
//
// The flag --app-id is the variable SATCHEL_APP_ID. A flag beats the environment, which beats the file.
package settings

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/pflag"
)

const (
	prefix    = "SATCHEL_"
	namesNote = "variables"
)

// Rename gives a flag other variables than its own. The first is its name in messages.
func Rename(flags *pflag.FlagSet, flag string, variables ...string) {
	_ = flags.SetAnnotation(flag, namesNote, variables) // It fails only for an unknown flag, which then has no use for names.
}

// Variables returns the names under which a flag can be set in the environment.
func Variables(flag *pflag.Flag) []string {
	if names, ok := flag.Annotations[namesNote]; ok {
		return names
	}
	return []string{prefix + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))}
}

// Load sets each flag that the command line left alone. The file need not exist.
func Load(flags *pflag.FlagSet, file string) error {
	text, err := os.ReadFile(file)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	inFile, err := parseDotenv(text)
	if err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}

	var problems []error
	var known []string
	flags.VisitAll(func(flag *pflag.Flag) {
		known = append(known, Variables(flag)...)
		name, value := lookUp(Variables(flag), inFile)
		if flag.Changed || value == "" {
			return
		}
		if err := flag.Value.Set(value); err != nil {
			problems = append(problems, fmt.Errorf("%s: %w", name, err))
		}
	})
	for name := range inFile {
		if nearest := nearest(name, known); strings.HasPrefix(name, prefix) && !strings.EqualFold(nearest, name) {
			problems = append(problems, fmt.Errorf("%s: %s is not a setting: did you mean %s?", file, name, nearest))
		}
	}
	return errors.Join(problems...)
}

func lookUp(names []string, inFile map[string]string) (name, value string) {
	for _, name := range names {
		if value := strings.TrimSpace(os.Getenv(name)); value != "" {
			return name, value
		}
	}
	for _, name := range names {
		if value := inFile[strings.ToUpper(name)]; value != "" {
			return name, value
		}
	}
	return "", ""
}

// nearest returns the known name that shares the most pairs of letters with name.
func nearest(name string, known []string) (best string) {
	most := -1.0
	for _, candidate := range known {
		if strings.EqualFold(candidate, name) {
			return candidate
		}
		shared := 0
		for i := range len(name) - 1 {
			if strings.Contains(candidate, name[i:i+2]) {
				shared++
			}
		}
		if score := float64(shared) / float64(len(name)+len(candidate)); score > most {
			best, most = candidate, score
		}
	}
	return best
}
