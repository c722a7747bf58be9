package settings

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"
	"golang.org/x/text/encoding/unicode"
)

func TestDotenvAsPeopleSaveIt(t *testing.T) {
	const plain = "# Satchel\nA=pa$s\\word#1\nB=two words\n"
	utf16 := func(bom unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(unicode.LittleEndian, bom).NewEncoder().String(plain)
		return text
	}
	want := map[string]string{"A": `pa$s\word#1`, "B": "two words"}
	for name, file := range map[string]string{
		"plain":             plain,
		"byte-order mark":   "\uFEFF" + plain,
		"UTF-16":            utf16(unicode.UseBOM),
		"UTF-16, unmarked":  utf16(unicode.IgnoreBOM),
		"old Mac line ends": strings.ReplaceAll(plain, "\n", "\r"),
		"shell":             "export A='pa$s\\word#1' # secret\r\n\r\n  b = \"two words\"",
		"word processor":    "A=“pa$s\\word#1”\nB=two words\u00a0 # note\n# caf\xe9",
	} {
		if got, err := parseDotenv([]byte(file)); err != nil || !maps.Equal(got, want) {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestDotenvErrorsNameTheLineAndHideTheValue(t *testing.T) {
	for _, file := range []string{"A=1\nhunter2", "A=1\nB=\"hunter2", "A=1\nA=hunter2", "A=1\nB=hunter2\xe9"} {
		_, err := parseDotenv([]byte(file))
		if err == nil || !strings.Contains(err.Error(), "line 2") || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q gave %v", file, err)
		}
	}
}

func TestLoad(t *testing.T) {
	var data, listen, app string
	var keep time.Duration
	load := func(file string, args ...string) error {
		flags := pflag.NewFlagSet("", pflag.ContinueOnError)
		flags.StringVar(&data, "data", "", "")
		flags.StringVar(&app, "app-id", "", "")
		flags.Var(Address(&listen, ":1"), "listen", "")
		flags.Var(Duration(&keep, "never"), "retention", "")
		Rename(flags, "app-id", "SATCHEL_APP_ID", "MicrosoftAppId")
		path := filepath.Join(t.TempDir(), ".env")
		if err := os.WriteFile(path, []byte(file), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := flags.Parse(args); err != nil {
			t.Fatal(err)
		}
		return Load(flags, path)
	}

	t.Setenv("SATCHEL_DATA", "environment")
	t.Setenv("SATCHEL_LISTEN", ":2")
	err := load("SATCHEL_DATA=file\nSATCHEL_RETENTION=2d\nMicrosoftAppId=app", "--listen", ":3")
	if err != nil || data != "environment" || listen != ":3" || app != "app" || keep != 48*time.Hour {
		t.Errorf("got %q, %q, %q, %v, %v", data, listen, app, keep, err)
	}
	for file, want := range map[string]string{
		"SATCHEL_RETENTION=soon": `SATCHEL_RETENTION: "soon" is not a duration`,
		"SATCHEL_APPID=x":        "did you mean SATCHEL_APP_ID?",
	} {
		if err := load(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", file, err, want)
		}
	}
}
