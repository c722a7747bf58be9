package sheet

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// Style is what a number format says about the meaning of a number. How it
// looks (rounding, grouping, the order of a date's parts) is left behind.
type Style struct {
	kind  kind
	width int // of a code with leading zeros
}

type kind uint8

const (
	plain kind = iota
	percent
	padded
	date
	dateAndTime
	clock
	duration
)

// StyleOf interprets a number format: a built-in one if code is empty.
func StyleOf(id int, code string) Style {
	if code == "" {
		return Style{kind: builtIn(id)}
	}
	if len(code) > 1 && len(code) < 20 && strings.Trim(code, "0") == "" {
		return Style{kind: padded, width: len(code)}
	}
	letters := formatLetters(code)
	hasTime := strings.ContainsAny(letters, "hs")
	hasDate := strings.ContainsAny(letters, "yd") || !hasTime && strings.Contains(letters, "m")
	switch {
	case strings.Contains(letters, "["):
		return Style{kind: duration}
	case hasDate && hasTime:
		return Style{kind: dateAndTime}
	case hasDate:
		return Style{kind: date}
	case hasTime:
		return Style{kind: clock}
	case strings.Contains(letters, "%"):
		return Style{kind: percent}
	}
	return Style{}
}

func builtIn(id int) kind {
	switch {
	case id == 9 || id == 10:
		return percent
	case id == 22:
		return dateAndTime
	case id == 46:
		return duration
	case 18 <= id && id <= 21, id == 32, id == 33, id == 45, id == 47:
		return clock
	case 14 <= id && id <= 17, 27 <= id && id <= 36, 50 <= id && id <= 58:
		return date
	}
	return plain
}

// formatLetters returns the first section of a format code without its literal
// text, colours and locales. "[" stands for an elapsed time such as [h].
func formatLetters(code string) string {
	var letters []byte
	for code = strings.ToLower(code); code != "" && code[0] != ';'; {
		c, rest := code[0], code[1:]
		switch c {
		case '"':
			_, rest, _ = strings.Cut(rest, `"`)
		case '\\', '_', '*':
			rest = rest[min(1, len(rest)):]
		case '[':
			var inside string
			if inside, rest, _ = strings.Cut(rest, "]"); inside != "" && strings.Trim(inside, "hms") == "" {
				letters = append(letters, c)
			}
		default:
			letters = append(letters, c)
		}
		code = rest
	}
	return strings.ReplaceAll(string(letters), "standard", "") // "General" in several languages
}

// Format writes the value of a cell. from1904 is the workbook's date system.
func (s Style) Format(v float64, from1904 bool) string {
	const lastDay, day = 2958465, 24 * 60 * 60 // 9999-12-31
	switch {
	case s.kind == percent:
		return decimal(v*100) + "%"
	case s.kind == padded && v >= 0 && v == math.Trunc(v):
		return fmt.Sprintf("%0*.0f", s.width, v)
	case s.kind < date || !(0 <= v && v <= lastDay):
		return decimal(v)
	}
	seconds := int64(math.Round(v * day))
	if s.kind == duration || v < 1 && (!from1904 || s.kind != date) || s.kind == clock && v < 366 {
		return fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if v < 60 { // Excel counts a 29 February 1900, which never was.
		seconds += day
	}
	moment := time.Unix(epoch.Unix()+seconds, 0).UTC()
	if s.kind == date {
		return moment.Format(time.DateOnly)
	}
	return moment.Format("2006-01-02T15:04:05")
}

// decimal rounds to Excel's fifteen digits, so that 0.1 + 0.2 shows as 0.3.
func decimal(v float64) string {
	if size := math.Abs(v); size >= 1e18 || size != 0 && size < 1e-15 {
		return strconv.FormatFloat(v, 'E', -1, 64)
	}
	if v != math.Trunc(v) {
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', 14, 64), 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}
