// Package grounding checks a model's reply against its sources while it is being written.
//
// What comes out is safe to show: every citation names a real source, figures
// that no cited source has are marked, and no link, image or HTML survives.
package grounding

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/satchel/satchel/internal/markdown"
)

// unverified follows a figure or a claim that the sources do not bear out.
const unverified = " (unverified)"

// mostCitations is the most that Teams shows under a message.
const mostCitations = 20

const marker = `[\[【]\^?\d+(?: ?[,;–-] ?\d+)*[\]】]`

var (
	markers = regexp.MustCompile(`(?: *` + marker + `)+`)
	number  = regexp.MustCompile(`\d+`)
	// A claim ends with its line, or with its sentence once it is clear that no marker follows.
	claimEnd = regexp.MustCompile(`(?:(\S)[ \t\r]*\n|([^\d\s][.!?](?: *` + marker + `)*) +[^\s\[【]|([。！？।](?: *` + marker + `)*) *[^\s\[【])`)

	image      = regexp.MustCompile(`!\[[^\]\n]*\]\([^)\n]*\)`)
	link       = regexp.MustCompile(`\[([^\]\n]*[^\]\n\d][^\]\n]*)\]\([^)\s]*\)`)
	decoration = regexp.MustCompile("\\*\\*|`+|^#{1,6} +")
	listItem   = regexp.MustCompile(`^(?:[-*•]|\d{1,2}[.)]) +`)
)

// A Citation is a source that the reply cites, and the first thing that it is cited for.
type Citation struct {
	Source int
	Claim  string
}

// A Checker takes a reply piece by piece. Its Text and Markdown only ever grow,
// and stay empty until the reply cites a real source.
type Checker struct {
	source func(number int) (text string, ok bool)

	partial   string   // the claim that is being written
	held      []string // whole claims, waiting for a source with their figures
	citations []Citation
	figures   map[string]bool // those of the cited sources
	shown     int             // how many citations the released text has

	text, markdown strings.Builder
}

// New returns a checker for a reply that may cite the numbers for which source has a text.
func New(source func(number int) (text string, ok bool)) *Checker {
	return &Checker{source: source, figures: map[string]bool{}}
}

// Write takes the next piece of the reply, and reports whether more of it can be shown.
func (c *Checker) Write(piece string) bool {
	const longestEnding = 64 // Searching further back for every piece would take quadratic time.
	from, held := max(0, len(c.partial)-longestEnding), len(c.held)
	c.partial += piece
	for {
		at := claimEnd.FindStringSubmatchIndex(c.partial[from:])
		if at == nil {
			break
		}
		end := from + max(at[3], at[5], at[7])
		c.hold(c.partial[:end])
		c.partial, from = c.partial[end:], 0
	}
	if len(c.held) == held {
		return false
	}
	before := c.markdown.Len()
	for len(c.citations) > 0 && len(c.held) > 0 && !c.doubts(c.held[0]) {
		c.release()
	}
	return c.markdown.Len() > before
}

// Close ends a reply that is complete, and releases what was held back.
func (c *Checker) Close() {
	c.hold(strings.TrimRightFunc(c.partial, unicode.IsSpace))
	for len(c.citations) > 0 && len(c.held) > 0 {
		c.release()
	}
}

// Text returns the checked reply as plain text.
func (c *Checker) Text() string { return c.text.String() }

// Markdown returns the checked reply as Markdown.
func (c *Checker) Markdown() string { return c.markdown.String() }

// Citations returns the sources in the order of their numbers in the checked reply, from 1.
func (c *Checker) Citations() []Citation { return c.citations[:c.shown] }

// A claim is held as its lead, which is white space and any list bullet, and its words.
func split(claim string) (lead, words string) {
	words = strings.TrimLeftFunc(claim, unicode.IsSpace)
	space := claim[:len(claim)-len(words)]
	lead = strings.Repeat("\n", min(strings.Count(space, "\n"), 2))
	if lead == "" && space != "" {
		lead = " "
	} else if bullet := listItem.FindString(words); bullet != "" {
		words = words[len(bullet):]
		if bullet = strings.TrimSpace(bullet); !unicode.IsDigit(rune(bullet[0])) {
			bullet = "-"
		}
		lead += bullet + " "
	}
	words = link.ReplaceAllString(image.ReplaceAllString(words, ""), "$1")
	return lead, decoration.ReplaceAllString(words, "")
}

func (c *Checker) hold(claim string) {
	_, words := split(claim)
	if words == "" {
		return
	}
	c.held = append(c.held, claim)
	for _, run := range markers.FindAllString(words, -1) {
		for _, source := range sourcesOf(run) {
			if text, ok := c.source(source); ok && c.position(source) < 0 {
				c.citations = append(c.citations, Citation{source, markers.ReplaceAllString(words, "")})
				addFigures(c.figures, text)
			}
		}
	}
}

func sourcesOf(run string) (sources []int) {
	for _, digits := range number.FindAllString(run, -1) {
		if source, err := strconv.Atoi(digits); err == nil && !slices.Contains(sources, source) {
			sources = append(sources, source)
		}
	}
	return sources
}

func (c *Checker) position(source int) int {
	return slices.IndexFunc(c.citations, func(cited Citation) bool { return cited.Source == source })
}

func (c *Checker) doubts(claim string) bool {
	_, words := split(claim)
	words = markers.ReplaceAllString(words, " ")
	return markFigures(words, c.figures) != words
}

func (c *Checker) release() {
	lead, words := split(c.held[0])
	c.held = c.held[1:]
	if c.text.Len() == 0 {
		lead = strings.TrimLeft(lead, " \n")
	}
	c.writeBoth(lead)
	done := 0
	for _, run := range markers.FindAllStringIndex(words, -1) {
		c.writeWords(words[done:run[0]])
		c.writeMarkers(words[run[0]:run[1]])
		done = run[1]
	}
	c.writeWords(words[done:])
}

func (c *Checker) writeBoth(text string) {
	c.text.WriteString(text)
	c.markdown.WriteString(text)
}

func (c *Checker) writeWords(words string) {
	words = markFigures(words, c.figures)
	c.text.WriteString(words)
	// After a marker, these would make a link of it.
	if strings.HasSuffix(c.markdown.String(), "]") && strings.IndexAny(words, "(:") == 0 {
		c.markdown.WriteByte('\\')
	}
	c.markdown.WriteString(markdown.Escape(words))
}

func (c *Checker) writeMarkers(run string) {
	genuine := false
	c.writeBoth(" ")
	for _, source := range sourcesOf(run) {
		n := c.position(source) + 1
		genuine = genuine || n > 0
		if 0 < n && n <= mostCitations {
			c.shown = max(c.shown, n)
			c.writeBoth("[" + strconv.Itoa(n) + "]")
		}
	}
	if !genuine {
		c.writeBoth(unverified[1:])
	}
}
