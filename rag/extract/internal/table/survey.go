package table

import (
	"cmp"
	"slices"
)

const (
	headRows  = 40     // in which the header is looked for
	maxAsides = 50_000 // after which every row counts as data, to bound memory
	maxParts  = 100
)

// role is what a row is to its table.
type role uint8

const (
	dataRow     role = iota
	captionRow       // a title, a section's label or a footnote
	headerRow        // names the columns
	repeatedRow      // the header again, as on each page of a printed report
	totalRow         // the closing sum, which a query must not add up again
)

// survey is the first pass. It sorts the rows by role and profiles the data.
type survey struct {
	src    Source
	parts  []*part      // a sheet may hold tables one below another
	asides map[int]role // by row number; all others are data

	head     []Row // held back until the header is found
	current  *part
	previous int  // the number of the last row seen
	afterGap bool // only empty rows and captions came since the last data
	total    *Row // held back until it is known to be the last
}

func (s *survey) add(r Row) {
	if s.current != nil {
		s.addBody(r)
		return
	}
	if s.head = append(s.head, r); len(s.head) == headRows {
		s.open()
	}
}

func (s *survey) finish() {
	for s.current == nil && len(s.head) > 0 {
		s.open()
	}
	s.close()
}

// open starts a part from the rows held back.
func (s *survey) open() {
	head := s.head
	from, to := findHeader(head, s.src.inProse)
	s.current = newPart(head[0].Number, head[from:to])
	s.parts = append(s.parts, s.current)
	for i, r := range head[:to] {
		if s.asides[r.Number] = headerRow; i < from {
			s.asides[r.Number] = captionRow
		}
	}
	s.head, s.afterGap, s.previous = nil, false, head[min(to, len(head)-1)].Number
	for _, r := range head[to:] {
		s.add(r)
	}
}

func (s *survey) close() {
	if s.total != nil {
		s.asides[s.total.Number] = totalRow
		s.current.hasTotal = true
	}
	s.current, s.total = nil, nil
}

func (s *survey) addBody(r Row) {
	p := s.current
	s.afterGap = s.afterGap || r.Number > s.previous+1
	s.previous = r.Number
	switch roomLeft := len(s.asides) < maxAsides; {
	case roomLeft && slices.Equal(r.Cells, p.header) && p.hasValues():
		s.asides[r.Number] = repeatedRow
	case roomLeft && s.isCaption(r):
		s.asides[r.Number] = captionRow
	case s.afterGap && len(s.parts) < maxParts && p.isOtherHeader(r):
		s.close()
		s.add(r)
	default:
		if s.total != nil {
			p.add(*s.total)
			p.subtotal = cmp.Or(p.subtotal, s.total.Number)
		}
		s.total, s.afterGap = nil, false
		if p.rows > 1 && isTotal(r) {
			total := r
			s.total = &total
			return
		}
		if p.add(r); p.subtotal == 0 && isSubtotal(r) {
			p.subtotal = r.Number
		}
	}
}

// isCaption tells a line of text across the table from a row with one value.
func (s *survey) isCaption(r Row) bool {
	p, at := s.current, r.lone()
	if at < 0 || len(p.columns) < 2 || isValue(r.Cells[at]) {
		return false
	}
	return r.Merged || s.afterGap || s.total != nil || p.holdsValues(at) && at == 0
}
