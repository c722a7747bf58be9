package layout

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// Some pages draw their text in an order that nobody reads it in: the title
// last, the right column first, prose across its columns or a table down them.

// topDown sorts the blocks of a page that has a single column.
func topDown(blocks []block) []block {
	sorted := slices.SortedStableFunc(slices.Values(blocks), func(a, b block) int { return cmp.Compare(a.Top, b.Top) })
	for i := 1; i < len(sorted); i++ {
		if above := sorted[i-1]; sorted[i].level(above.Box) {
			return leftToRight(blocks)
		}
	}
	return sorted
}

// leftToRight moves a column of prose before those to its right.
func leftToRight(blocks []block) []block {
	type column struct {
		blocks []block
		Box
		hasProse bool
	}
	var columns []column
	for _, b := range blocks {
		// A column ends where the text jumps, or widens as under a title.
		n := len(columns)
		if n == 0 || b.Top < columns[n-1].Top || columns[n-1].sharedWidth(b.Box) <= 0 ||
			b.cells[0].isColumn() && math.Abs(b.width()-columns[n-1].width()) > b.width()/2 {
			columns, n = append(columns, column{Box: b.Box}), n+1
		}
		c := &columns[n-1]
		c.blocks, c.Box, c.hasProse = append(c.blocks, b), c.Union(b.Box), c.hasProse || !b.isRow() && b.cells[0].isColumn()
	}
	for i := range columns {
		for j := i; j > 0; j-- {
			a, b := columns[j-1], columns[j]
			if !a.hasProse || !b.hasProse || !a.level(b.Box) || b.Right > a.Left {
				break
			}
			columns[j-1], columns[j] = b, a
		}
	}
	var sorted []block
	for _, c := range columns {
		sorted = append(sorted, c.blocks...)
	}
	return sorted
}

// untangleColumns reorders the text of a page that draws straight across its
// columns, which would otherwise read as a table.
func untangleColumns(all []piece) []piece {
	for from := 0; from < len(all); {
		n := piecesAcross(all[from:])
		to, flowing := from, 0
		for n > 1 && piecesAcross(all[to:]) == n && all[to+1].sharedWidth(all[from+1].Box) > 0 {
			for _, p := range all[to : to+n] {
				if startsLower(p.text) {
					flowing++
				}
			}
			to += n
		}
		if to-from >= 4*n && 5*flowing > 3*(to-from) {
			across := slices.Clone(all[from:to])
			for i, p := range across {
				all[from+i%n*(len(across)/n)+i/n] = p
			}
		}
		from = max(to, from+1)
	}
	return all
}

// piecesAcross counts the leading pieces that share a line, if all could be prose.
func piecesAcross(all []piece) (n int) {
	const mostColumns = 4
	for ; n < len(all) && all[n].level(all[0].Box); n++ {
		if n == mostColumns || !strings.Contains(all[n].text, " ") && !endsSentence(all[n].text) || isFigure(all[n].text) {
			return 0
		}
	}
	return n
}

// untangleRows sorts the pieces of a table that is not drawn row by row.
func untangleRows(all []piece) []piece {
	const leastRows = 3
	lines := baselines(all)
	first, last, torn := 0, 0, 0
	for i, line := range lines {
		if isTornRow(all, line) {
			if torn++; torn == 1 {
				first = i
			}
			last = i
		}
	}
	if torn < leastRows || 2*torn < last-first {
		return all
	}
	for first > 0 && len(lines[first-1]) > 1 { // the header
		first--
	}
	for last < len(lines)-1 && len(lines[last+1]) > 1 {
		last++
	}
	if 3*torn > 2*len(lines) { // The page is a table and its title.
		first, last = 0, len(lines)-1
	}
	table := slices.Concat(lines[first : last+1]...)
	inTable := make([]bool, len(all))
	prose := 0
	for _, i := range table {
		if inTable[i] = true; startsLower(all[i].text) && !all[i].isBrief() {
			prose++
		}
	}
	if 5*prose > last-first { // A column of text stands beside it.
		return all
	}
	var sorted []piece
	for i, p := range all {
		if !inTable[i] {
			sorted = append(sorted, p)
			continue
		}
		for _, j := range table {
			sorted = append(sorted, all[j])
		}
		table = nil
	}
	return sorted
}

// baselines groups the indexes of pieces by line, from the top and the left.
func baselines(all []piece) (lines [][]int) {
	order := make([]int, len(all))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(all[a].Bottom, all[b].Bottom) })
	for len(order) > 0 {
		n, top := 1, all[order[0]]
		for n < len(order) && all[order[n]].Bottom-top.Bottom < 0.2*top.size {
			n++
		}
		slices.SortFunc(order[:n], func(a, b int) int { return cmp.Compare(all[a].Left, all[b].Left) })
		lines, order = append(lines, order[:n]), order[n:]
	}
	return lines
}

// isTornRow reports whether a line has figures and a brief cell that was drawn
// as part of a long column. The wrapped cells of a sound row make short ones.
func isTornRow(all []piece, line []int) bool {
	if len(line) < 2 || !slices.ContainsFunc(line, func(i int) bool { return isFigure(all[i].text) }) {
		return false
	}
	return slices.ContainsFunc(line, func(i int) bool { return columnLength(all, i) >= 4 })
}

// columnLength counts the brief pieces around all[i] that are drawn one below
// another and do not read on as a sentence.
func columnLength(all []piece, i int) int {
	stacked := func(upper int) bool {
		if upper < 0 || upper+1 >= len(all) {
			return false
		}
		a, b := all[upper], all[upper+1]
		return a.isBrief() && b.isBrief() && !startsLower(b.text) && a.sharedWidth(b.Box) > 0 &&
			b.Top > a.Top && !a.level(b.Box) && math.Abs(a.size-b.size) < 0.1*a.size
	}
	const enough = 4
	above, below := 0, 0
	for above < enough && stacked(i-above-1) {
		above++
	}
	for below < enough && stacked(i+below) {
		below++
	}
	return above + 1 + below
}

func (p piece) isBrief() bool { return len(p.text) < 48 && strings.Count(p.text, " ") < 5 }
