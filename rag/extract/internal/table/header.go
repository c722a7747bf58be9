package table

import (
	"slices"
	"strings"
)

const (
	maxHeaderRows = 4
	maxLabel      = 120 // bytes
)

// findHeader returns the rows that name the columns, head[from:to]. Those before
// are titles. The range is empty if the table begins with data.
func findHeader(head []Row, inProse bool) (from, to int) {
	width := usualWidth(head)
	for from < len(head)-1 && isTitle(head[from], head[from+1], width) {
		from++
	}
	if from > 0 && len(head[from].filled()) < min(2, width) {
		from = 0 // Nothing is wider than the rest, so there are no titles.
	}
	rest := head[from:]
	marked := slices.IndexFunc(rest, func(r Row) bool { return !r.Header })
	switch {
	case marked > 0:
	case len(rest) == 1 && (inProse || slices.ContainsFunc(rest[0].Cells, isValue)):
		return from, from
	case len(rest) == 1:
		return from, from + 1
	case !namesColumns(rest[0], rest[1]) || inProse && !isProseHeader(rest, width):
		return from, from
	}
	// Under a merged header stands the row that tells its columns apart, and under
	// any there may be a row of units.
	n := min(max(marked, 1), maxHeaderRows)
	for n < min(maxHeaderRows, len(rest)-1) && (rest[n-1].Merged || isUnits(rest[n], rest[n+1])) && namesColumns(rest[n], rest[n+1]) {
		n++
	}
	return from, from + n
}

// usualWidth is the commonest number of filled cells, lone ones aside.
func usualWidth(rows []Row) int {
	counts := map[int]int{}
	width := 1
	for _, r := range rows {
		if n := len(r.filled()); n > 1 {
			counts[n]++
			if counts[n] > counts[width] || counts[n] == counts[width] && n > width {
				width = n
			}
		}
	}
	return width
}

func isTitle(r, next Row, width int) bool {
	texts := r.filled()
	gapBelow := next.Number > r.Number+1
	switch n := len(texts); {
	case n >= width:
		return width == 1 && gapBelow && !isValue(next.Cells[len(next.Cells)-1]) && next.Number < 5
	case n == 1:
		return width > 2 || r.Cells[0] != "" || gapBelow
	case r.Merged || r.Header || r.Cells[0] == "" && n == width-1:
		return false
	case gapBelow && n == 2 || strings.HasSuffix(texts[0], ":"):
		return true
	default:
		return 2*n <= width && !slices.ContainsFunc(next.Cells, isValue) || n == 2 && isValue(texts[1])
	}
}

// namesColumns reports whether r reads as the header of the row below it.
func namesColumns(r, below Row) bool {
	values, periods := 0, 0
	for i, cell := range r.Cells {
		switch under := below.cell(i); {
		case cell == "" || isPlaceholder(cell):
		case !isValue(cell):
			if isValue(under) {
				return true
			}
		case hasUnitWord(cell): // "2024 EUR" may be either.
		case isPeriod(cell) && under != "" && !isPeriod(under):
			periods++
		default:
			values++
		}
	}
	return values == 0 && (periods != 1 || len(r.filled()) <= 2)
}

func hasUnitWord(cell string) bool {
	_, word := cutUnitWord(cell)
	_, isDate := readDate(cell, true)
	return word != "" && !isDate
}

// isUnits reports whether r has only short marks such as "kg" or "(EUR)", and
// those only above values.
func isUnits(r, below Row) bool {
	for i, cell := range r.Cells {
		if cell != "" && !isPlaceholder(cell) && (len(cell) > 12 || isValue(cell) || !isValue(below.cell(i))) {
			return false
		}
	}
	return r.Cells[0] == "" || isPlaceholder(r.Cells[0])
}

// isProseHeader is the stricter test for documents, whose tables often lay out
// a form or pair names with values.
func isProseHeader(rows []Row, width int) bool {
	if slices.ContainsFunc(rows[0].Cells, func(cell string) bool { return len(cell) > maxLabel || strings.HasSuffix(cell, ":") }) {
		return false
	}
	return width > 2 || len(rows[0].filled()) > 2 || !slices.ContainsFunc(rows[1:], func(r Row) bool { return !isValue(r.cell(1)) })
}

// isValue reports whether a cell is a number or a date in any spelling.
func isValue(cell string) bool {
	return slices.ContainsFunc(readings[dotNumber:], func(read reading) bool {
		_, ok := read(cell)
		return ok
	})
}

// isPeriod reports whether a cell is a year or a date, either of which may head
// a column of figures.
func isPeriod(cell string) bool {
	_, isDate := readDate(cell, true)
	return isDate || len(cell) == 4 && "1900" <= cell && cell < "2100" && isDigits(cell)
}

// isPlaceholder reports whether a cell stands for a missing value.
func isPlaceholder(cell string) bool {
	switch cell {
	case "-", "--", "–", "—", "?", "NA", "N/A", "n/a", "n.a.", "NaN", "nan", "NULL", "null", "None", `\N`,
		"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!":
		return true
	}
	return false
}
