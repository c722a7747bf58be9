package manifest_test

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io/fs"
	"log"
	"slices"
	"strings"
	"testing"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/manifest"
)

func Example() {
	var app bytes.Buffer
	err := manifest.Write(&app, manifest.Config{
		AppID:      "11111111-2222-4333-8444-555555555555",
		Name:       "Lunch",
		Summary:    "Takes the team's lunch orders",
		WebsiteURL: "https://lunch.example.com",
		Commands:   []bot.Command{{Name: "menu", Help: "Show today's menu"}}, // or b.Commands()
	})
	if err != nil {
		log.Fatal(err)
	}
	archive, _ := zip.NewReader(bytes.NewReader(app.Bytes()), int64(app.Len()))
	for _, file := range archive.File {
		fmt.Println(file.Name)
	}
	// Output:
	// manifest.json
	// color.png
	// outline.png
}

func validConfig() manifest.Config {
	return manifest.Config{
		AppID: "11111111-2222-4333-8444-555555555555", Name: strings.Repeat("ü", 30), Summary: "Keeps files", WebsiteURL: "https://example.com",
		Commands: []bot.Command{{Name: "send", Args: "NAME", Help: "Get a file back"}},
	}
}

func read(t *testing.T, config manifest.Config, name string) []byte {
	t.Helper()
	var app bytes.Buffer
	if err := manifest.Write(&app, config); err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(app.Bytes()), int64(app.Len()))
	if err != nil {
		t.Fatal(err)
	}
	content, err := fs.ReadFile(archive, name)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func TestTheManifestDescribesTheBot(t *testing.T) {
	var got struct {
		Version   string
		Developer struct{ PrivacyURL string }
		Bots      []struct {
			BotID         string
			SupportsFiles bool
			Scopes        []string
			CommandLists  []struct {
				Commands []struct{ Title, Description string }
			}
		}
	}
	if err := json.Unmarshal(read(t, validConfig(), "manifest.json"), &got); err != nil {
		t.Fatal(err)
	}
	want := "{1.0.0 {https://example.com} [{11111111-2222-4333-8444-555555555555 true [personal] [{[{send Get a file back}]}]}]}"
	if fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestTheIconsMeetTeamsRules(t *testing.T) {
	colored, err := png.Decode(bytes.NewReader(read(t, validConfig(), "color.png")))
	if err != nil || colored.Bounds() != image.Rect(0, 0, 192, 192) {
		t.Fatalf("the colour icon is not a PNG of 192×192: %v", err)
	}
	for y := range 192 {
		for x := range 192 {
			if !image.Pt(x, y).In(image.Rect(36, 36, 156, 156)) && colored.At(x, y) != colored.At(0, 0) {
				t.Fatalf("the drawing leaves the safe area at %d,%d", x, y)
			}
		}
	}
	outline, err := png.Decode(bytes.NewReader(read(t, validConfig(), "outline.png")))
	if err != nil || outline.Bounds() != image.Rect(0, 0, 32, 32) {
		t.Fatalf("the outline icon is not a PNG of 32×32: %v", err)
	}
	if outline.At(0, 0).(color.NRGBA).A != 0 || outline.At(16, 28) != (color.NRGBA{0xff, 0xff, 0xff, 0xff}) {
		t.Error("the outline icon is not white on transparent")
	}
}

func TestEachMistakeIsNamedOnce(t *testing.T) {
	outline := read(t, validConfig(), "outline.png")
	for want, spoil := range map[string]func(*manifest.Config){
		"AppID is missing":                         func(c *manifest.Config) { c.AppID = "" },
		"Name has 33 characters: shorten it to 30": func(c *manifest.Config) { c.Name += "xyz" },
		"Summary is missing":                       func(c *manifest.Config) { c.Summary = " " },
		"Description has 4001":                     func(c *manifest.Config) { c.Description = strings.Repeat("a", 4001) },
		`WebsiteURL is "example.com"`:              func(c *manifest.Config) { c.WebsiteURL = "example.com" },
		`Version is "v2"`:                          func(c *manifest.Config) { c.Version = "v2" },
		`AccentColor is "teal"`:                    func(c *manifest.Config) { c.AccentColor = "teal" },
		"OutlineIcon is not a PNG":                 func(c *manifest.Config) { c.OutlineIcon = []byte("GIF89a") },
		"32×32 pixels: resize it to 192×192":       func(c *manifest.Config) { c.ColorIcon = outline },
		"there are 13 Commands":                    func(c *manifest.Config) { c.Commands = slices.Repeat(c.Commands, 13) },
	} {
		config := validConfig()
		spoil(&config)
		var app bytes.Buffer
		err := manifest.Write(&app, config)
		if got := fmt.Sprint(err); !strings.Contains(got, want) || strings.Contains(got, "\n") || app.Len() > 0 {
			t.Errorf("got %q and %d bytes, want only an error with %q", got, app.Len(), want)
		}
	}
}
