package office

import (
	"strconv"
	"strings"

	"github.com/satchel/satchel/rag/extract/internal/xmltree"
)

const listDepths = 9

// numbering works out the list numbers that Word shows but does not store.
// People ask about "clause 4.2", so they have to be in the text.
type numbering struct{ lists map[string]*list }

type list struct {
	*sequence
	restarts map[int]int // by depth, each used once
}

// sequence is a definition and its counters, which several lists may continue.
type sequence struct {
	levels  [listDepths]*xmltree.Node
	counts  [listDepths]int
	started [listDepths]bool
}

func readNumbering(root *xmltree.Node) *numbering {
	sequences := map[string]*sequence{}
	for definition := range root.All("abstractNum") {
		s := new(sequence)
		for level := range definition.All("lvl") {
			if depth := level.Int("ilvl"); 0 <= depth && depth < listDepths {
				s.levels[depth] = level
			}
		}
		sequences[definition.Attr("abstractNumId")] = s
	}
	n := &numbering{lists: map[string]*list{}}
	for num := range root.All("num") {
		l := &list{sequence: sequences[num.Child("abstractNumId").Attr("val")], restarts: map[int]int{}}
		for override := range num.All("lvlOverride") {
			if start := override.Child("startOverride"); start != nil {
				l.restarts[override.Int("ilvl")] = start.Int("val")
			}
		}
		if l.sequence != nil {
			n.lists[num.Attr("numId")] = l
		}
	}
	return n
}

// next counts an item and returns its label and a space, or "" for a bullet.
func (n *numbering) next(id string, depth int) string {
	l := n.lists[id]
	if l == nil || depth < 0 || depth >= listDepths {
		return ""
	}
	l.counts[depth]++
	for d := range depth + 1 {
		if !l.started[d] {
			l.counts[d], l.started[d] = l.levels[d].Child("start").Int("val"), true
		}
	}
	clear(l.started[depth+1:])
	if start, ok := l.restarts[depth]; ok {
		l.counts[depth] = start
		delete(l.restarts, depth)
	}

	level := l.levels[depth]
	label := level.Child("lvlText").Attr("val")
	if format := level.Child("numFmt").Attr("val"); format == "bullet" || format == "none" || label == "" {
		return ""
	}
	for d := range depth + 1 {
		format := l.levels[d].Child("numFmt").Attr("val")
		if isOn(level.Child("isLgl")) {
			format = "decimal"
		}
		label = strings.ReplaceAll(label, "%"+strconv.Itoa(d+1), spell(l.counts[d], format))
	}
	return label + " "
}

func spell(n int, format string) string {
	text := strconv.Itoa(n)
	switch {
	case n < 1 || n > 999:
	case strings.HasSuffix(format, "Letter"):
		text = strings.Repeat(string(rune('a'+(n-1)%26)), (n-1)/26+1)
	case strings.HasSuffix(format, "Roman"):
		text = roman(n/100, "c", "d", "m") + roman(n/10%10, "x", "l", "c") + roman(n%10, "i", "v", "x")
	}
	if strings.HasPrefix(format, "upper") {
		return strings.ToUpper(text)
	}
	return text
}

func roman(digit int, one, five, ten string) string {
	switch digit {
	case 4:
		return one + five
	case 9:
		return one + ten
	}
	return strings.Repeat(five, digit/5) + strings.Repeat(one, digit%5)
}
