package table

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/satchel/satchel/rag/extract/internal/doc"
)

// value is a cell as one reading understands it.
type value struct {
	text string // the canonical form
	unit string // such as "€", "%" or "kg"
	fine bool   // it has a fraction or a time of day
}

// reading is one way to understand the cells of a column.
type reading func(cell string) (value, bool)

// The readings. Rivals, which may take the same cell differently, are adjacent.
const (
	boolean = iota
	dotNumber
	commaNumber
	dayFirst
	monthFirst
)

var readings = [...]reading{
	boolean:     readBoolean,
	dotNumber:   func(cell string) (value, bool) { return readNumber(cell, '.', ',') },
	commaNumber: func(cell string) (value, bool) { return readNumber(cell, ',', '.') },
	dayFirst:    func(cell string) (value, bool) { return readDate(cell, true) },
	monthFirst:  func(cell string) (value, bool) { return readDate(cell, false) },
}

func readBoolean(cell string) (value, bool) {
	for _, word := range []string{"true", "false"} {
		if strings.EqualFold(cell, word) {
			return value{text: word}, true
		}
	}
	return value{}, false
}

// trial follows one reading down a column until a cell refutes it.
type trial struct {
	refuted   bool
	fine      bool
	unit      string
	min, max  string
	low, high float64
}

func (t *trial) add(v value, numeric bool) {
	if v.unit != "" {
		t.refuted = t.unit != "" && t.unit != v.unit // Euros and dollars do not add up.
		t.unit = v.unit
	}
	t.fine = t.fine || v.fine
	first := t.min == ""
	lower, higher := v.text < t.min, v.text > t.max
	var n float64
	if numeric {
		n, _ = strconv.ParseFloat(v.text, 64)
		lower, higher = n < t.low, n > t.high
	}
	if first || lower {
		t.min, t.low = v.text, n
	}
	if first || higher {
		t.max, t.high = v.text, n
	}
}

// column gathers the profile of a column in bounded memory.
type column struct {
	position             int
	label                string
	values, placeholders int64
	trials               [len(readings)]trial
	disputed             string // a cell that rival readings take differently
	spoiler              string // the cell that ended a run of numbers or dates
	frequent             tally

	chosen *trial // nil for text
	kind   int
}

func (c *column) add(cell string) {
	if cell == "" {
		return
	}
	c.frequent.add(cell)
	if isPlaceholder(cell) {
		c.placeholders++
		return
	}
	const convincing = 5
	wasTyped := c.values >= convincing && c.isTyped()
	c.values++
	var rival string
	for i := range c.trials {
		t := &c.trials[i]
		var v value
		if !t.refuted {
			var ok bool
			if v, ok = readings[i](cell); ok {
				t.add(v, i == dotNumber || i == commaNumber)
			} else {
				t.refuted = true
			}
		}
		if c.disputed == "" && (i == commaNumber || i == monthFirst) && rival != "" && v.text != "" && rival != v.text {
			c.disputed = cell
		}
		rival = v.text
	}
	if wasTyped && !c.isTyped() {
		c.spoiler = doc.Truncate(doc.OneLine(cell), 40)
	}
}

func (c *column) isBlank() bool { return c.label == "" && c.values+c.placeholders == 0 }

func (c *column) allows(kind int) bool { return c.values > 0 && !c.trials[kind].refuted }

func (c *column) isTyped() bool {
	return c.allows(dotNumber) || c.allows(commaNumber) || c.allows(dayFirst) || c.allows(monthFirst)
}

// hints holds the readings that some column of a table proves, by refuting the
// rival. One table comes from one program, so they speak for the other columns.
type hints struct {
	proven  [len(readings)]bool
	decimal byte
}

func gatherHints(columns []*column, decimal byte) hints {
	h := hints{decimal: decimal}
	for _, c := range columns {
		for _, kind := range []int{dotNumber, dayFirst} {
			if a, b := c.allows(kind), c.allows(kind+1); a != b {
				h.proven[kind], h.proven[kind+1] = h.proven[kind] || a, h.proven[kind+1] || b
			}
		}
	}
	return h
}

// settle chooses the column's reading. It returns what the user should know if
// the cells leave a doubt.
func (c *column) settle(h hints) (doubt string) {
	kind := 0
	for kind < len(readings) && !c.allows(kind) {
		kind++
	}
	switch rivals := (kind == dotNumber || kind == dayFirst) && c.allows(kind+1) && c.disputed != ""; {
	case c.spoiler != "":
		return fmt.Sprintf("%q is not a number or date like the values above it, so the column counts as text.", c.spoiler)
	case kind == len(readings):
		return ""
	case !rivals:
	case h.proven[kind] != h.proven[kind+1]:
		if h.proven[kind+1] {
			kind++
		}
	case kind == dayFirst:
		return fmt.Sprintf("dates such as %s could have the day or the month first, so they are kept as written. "+
			"Write them as YYYY-MM-DD to calculate with them.", c.disputed)
	case h.decimal == '.' && !strings.Contains(c.disputed, ","):
	default:
		return fmt.Sprintf("numbers such as %s could have decimals or thousands, so they are kept as written. "+
			"Save the file as XLSX to calculate with them.", c.disputed)
	}
	c.chosen, c.kind = &c.trials[kind], kind
	return ""
}

// canonical returns a cell in the form of its column's type.
func (c *column) canonical(cell string) string {
	if c.chosen == nil || cell == "" {
		return cell
	}
	v, _ := readings[c.kind](cell) // Only placeholders fail, and they become empty.
	return c.padded(v.text)
}

// padded gives a date the time of day that others in its column have.
func (c *column) padded(text string) string {
	if c.kind >= dayFirst && c.chosen.fine && len(text) == len("2006-01-02") {
		return text + "T00:00:00"
	}
	return text
}

// display returns a cell for reading: canonical, unless that would lose a sign
// such as "€" or "%".
func (c *column) display(cell string) string {
	if c.chosen != nil {
		if v, ok := readings[c.kind](cell); ok && v.unit == "" {
			return v.text
		}
	}
	return cell
}

func (c *column) profile(name string, rows int64) doc.Column {
	p := doc.Column{Name: name, Type: "text", Empty: rows - c.values - c.placeholders}
	for _, cell := range c.frequent.top() {
		if cell = c.canonical(cell); cell != "" {
			p.Frequent = append(p.Frequent, cell)
		}
	}
	if c.chosen == nil {
		return p
	}
	p.Empty += c.placeholders
	if c.kind == boolean {
		p.Type = "boolean"
		return p
	}
	coarse, fine := "integer", "number"
	if c.kind >= dayFirst {
		coarse, fine = "date", "datetime"
	}
	if p.Type = coarse; c.chosen.fine {
		p.Type = fine
	}
	p.Min, p.Max = c.padded(c.chosen.min), c.padded(c.chosen.max)
	return p
}
