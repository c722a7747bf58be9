package grounding

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/text"
)

func source(number int) (string, bool) {
	text, ok := map[int]string{
		1: "Hotels are refunded up to 173 euros.",
		2: "The budget is 1,250.50 dollars, or 12 % more, from 24.12.2025.",
		3: "किराया ५०० रुपये है।",
	}[number]
	return text, ok
}

func check(reply string) *Checker {
	c := New(source)
	c.Write(reply)
	c.Close()
	return c
}

func TestCheckedReplies(t *testing.T) {
	for name, test := range map[string]struct{ reply, want string }{
		"numbered by first use":    {"More [2]. Hotels [1, 2].", "More [1]. Hotels [2][1]."},
		"an invented source":       {"Hotels [1][7]. Taxis are free [9].", "Hotels [1]. Taxis are free (unverified)."},
		"only invented sources":    {"Taxis are free [9].", ""},
		"no source":                {"Hello there.", ""},
		"an invented figure":       {"Up to 180 euros [1].", "Up to 180 (unverified) euros [1]."},
		"a figure of another":      {"It grew 12% [1].", "It grew 12% (unverified) [1]."},
		"part of a figure":         {"Up to 17 euros [1].", "Up to 17 (unverified) euros [1]."},
		"a figure respelled":       {"1 250,5 or 1.250,50 in 2025 [2].", "1 250,5 or 1.250,50 in 2025 [1]."},
		"digits of another script": {"It is 500 rupees【3】", "It is 500 rupees [1]"},
		"cited later":              {"Hotels [1]. It grew 12%. That is the budget [2].", "Hotels [1]. It grew 12%. That is the budget [2]."},
		"lists":                    {"## Rules\n\n\n 1. **Hotels** [1]\n* Budget [2]\n", "Rules\n\n1. Hotels [1]\n- Budget [2]"},
		"links and images":         {"See [this](https://a.example) ![x](https://a.example/p) [1].", "See this [1]."},
		"a bare address":           {"Go to https://a.example/x [1]", "Go to `https://a.example/x` [1]"},
		"HTML":                     {"<img src=x> [1]", "&lt;img src=x&gt; [1]"},
	} {
		if got := check(test.reply).Markdown(); got != test.want {
			t.Errorf("%s: got %q, want %q", name, got, test.want)
		}
	}
}

func TestTextIsReleasedOnceChecked(t *testing.T) {
	c := New(source)
	for _, step := range []struct{ piece, shown string }{
		{"Hotels cost 173. ", ""},
		{"[1] The budget", ""},
		{" grew. By 12", "Hotels cost 173. [1] The budget grew."},
		{"%. So it says", "Hotels cost 173. [1] The budget grew."},
		{" [2].\n", "Hotels cost 173. [1] The budget grew. By 12%. So it says [2]."},
	} {
		if c.Write(step.piece); c.Text() != step.shown {
			t.Fatalf("after %q: shown %q, want %q", step.piece, c.Text(), step.shown)
		}
	}
	if cited := c.Citations(); len(cited) != 2 || cited[1] != (Citation{2, "So it says."}) {
		t.Errorf("citations %v", cited)
	}
}

func TestAnyReplyGrowsAndStaysPlain(t *testing.T) {
	parts := strings.Split("[1]|[2]|[9]|[|]|(|)|!|:|. |。|\n|\n\n| |    |**|`|\\|<|>|b|img src=x|https://a.example|//a.example|173|99|- |1. |#|Word", "|")
	random := rand.New(rand.NewPCG(5, 6))
	for range 2000 {
		pieces := make([]string, random.IntN(25))
		for i := range pieces {
			pieces[i] = parts[random.IntN(len(parts))]
		}
		wantPlain(t, pieces)
	}
}

func FuzzReply(f *testing.F) {
	f.Add("See [this](https://a.example) |![x](//a.example) [1]|. <b>17|3</b> [9].\n- `x` [2]: y")
	f.Fuzz(func(t *testing.T, reply string) { wantPlain(t, strings.Split(strings.ToValidUTF8(reply, ""), "|")) })
}

func wantPlain(t *testing.T, pieces []string) {
	t.Helper()
	c, shown := New(source), ""
	for _, piece := range pieces {
		if c.Write(piece); !strings.HasPrefix(c.Markdown(), shown) {
			t.Fatalf("%q: %q does not continue %q", pieces, c.Markdown(), shown)
		}
		shown = c.Markdown()
	}
	c.Close()
	_ = ast.Walk(goldmark.DefaultParser().Parse(text.NewReader([]byte(c.Markdown()))), func(n ast.Node, _ bool) (ast.WalkStatus, error) {
		switch n.Kind() {
		case ast.KindLink, ast.KindImage, ast.KindAutoLink, ast.KindRawHTML, ast.KindHTMLBlock:
			t.Fatalf("%q became %q, which has a %v", pieces, c.Markdown(), n.Kind())
		}
		return ast.WalkContinue, nil
	})
	if strings.Contains(c.Text(), "[9]") {
		t.Fatalf("%q became %q", pieces, c.Text())
	}
}
