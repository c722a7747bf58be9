package grounding

import (
	"regexp"
	"strings"

	"github.com/satchel/satchel/rag/internal/analysis"
)

var (
	digits = regexp.MustCompile(`\p{Nd}+(?:[.,٫٬]\p{Nd}+)*`)
	// Thousands may also be set apart by spaces or apostrophes, which only sometimes join numbers.
	figure = regexp.MustCompile(`(\d{1,3}(?:[\p{Zs}'’]\d{3}\b)+(?:[.,]\d+)?|` + digits.String() + `)[%\p{Latin}]*`)

	separators = strings.NewReplacer("٫", ".", "٬", ",", " ", ",", "'", ",", "’", ",")
)

// value spells a number one way, so that 1,250.50 and 1 250,5 are the same figure.
func value(number string) string {
	var plain string
	for _, token := range analysis.Tokens(separators.Replace(analysis.Fold(number))) {
		plain += token.Text
	}
	if strings.Count(plain, ".") == 1 {
		plain = strings.TrimSuffix(strings.TrimRight(plain, "0"), ".")
	}
	return strings.TrimLeft(plain, "0")
}

func addFigures(known map[string]bool, text string) {
	for _, found := range figure.FindAllStringSubmatch(text, -1) {
		known[value(found[1])] = true
		for _, part := range digits.FindAllString(found[1], -1) {
			known[value(part)] = true
			if strings.Count(part, ".") > 1 { // a date, such as 24.12.2025
				for field := range strings.SplitSeq(part, ".") {
					known[value(field)] = true
				}
			}
		}
	}
}

// markFigures puts unverified after each figure that is not known.
func markFigures(text string, known map[string]bool) string {
	return figure.ReplaceAllStringFunc(text, func(found string) string {
		if known[value(figure.FindStringSubmatch(found)[1])] {
			return found
		}
		return found + unverified
	})
}
