package table

import (
	"slices"
	"strings"
)

var (
	totalWords = []string{
		"total", "totals", "grand total", "sum", "summe", "gesamt", "gesamtergebnis", "totale", "totaal", "totalt",
		"total général", "total general", "razem", "toplam", "genel toplam", "итого", "всего", "σύνολο", "συνολο",
		"कुल", "tổng", "tổng cộng", "รวม", "المجموع", "合計", "合计", "总计", "합계",
	}
	// Excel ends the label of a subtotal with one of these, as in "North Total".
	subtotalEndings = []string{" Total", " Ergebnis", "ubtotal", "ub-total", "Zwischensumme", "ous-total", "小計", "小计"}
)

// label returns the first text of a row, which is never empty.
func (r Row) label() string {
	return strings.TrimSuffix(r.Cells[slices.IndexFunc(r.Cells, func(cell string) bool { return cell != "" })], ":")
}

func isTotal(r Row) bool {
	label := r.label()
	return slices.ContainsFunc(totalWords, func(word string) bool { return strings.EqualFold(word, label) }) &&
		slices.ContainsFunc(r.Cells, isValue)
}

func isSubtotal(r Row) bool {
	label := r.label()
	return slices.ContainsFunc(subtotalEndings, func(ending string) bool { return strings.HasSuffix(label, ending) }) &&
		slices.ContainsFunc(r.Cells, isValue)
}
