package legacy

import (
	"testing"

	"github.com/satchel/satchel/rag/extract/internal/compound"
	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/doctest"
)

func rec(kind uint16, fields ...any) string {
	data := doctest.Pack(fields...)
	return doctest.Pack(kind, uint16(len(data)), data)
}

func workbook(extra string) string {
	begin, end := rec(recBegin, uint16(0x0600)), rec(recEnd)
	globals := func(sheetStart int) string {
		return begin + extra +
			rec(recFormat, []uint16{164, 5}, "\x00d-mmm") + rec(recCellStyle, []uint16{0, 0}) + rec(recCellStyle, []uint16{0, 164}) +
			rec(recSheet, uint32(sheetStart), uint16(0), "\x05\x00Sales") +
			// The second string is cut in two, and goes on in wide characters.
			rec(recStrings, []uint32{3, 3}, uint16(4), "\x08", uint16(1), "Item", uint32(0), uint16(9), "\x00Cost") +
			rec(recContinue, "\x01", doctest.UTF16(" in €"), uint16(3), "\x00Day") + end
	}
	label := func(row, column uint16, index uint32) string {
		return rec(recSharedLabel, []uint16{row, column, 0}, index)
	}
	return globals(len(globals(0))) + begin + label(0, 0, 0) + label(0, 1, 1) + label(0, 2, 2) +
		rec(recFormula, []uint16{1, 0, 0}, []uint16{0, 0, 0, 0xFFFF}) + rec(recFormulaText, uint16(4), "\x00Bolt") +
		rec(recManyRK, []uint16{1, 1, 0}, int32(-1999<<2|3), uint16(1), int32(45365<<2|2), uint16(2)) +
		begin + rec(recNumber, []uint16{1, 1, 0}, 99.0) + end + // a chart
		rec(recNumber, []uint16{2, 1, 0}, 1599.99) + rec(recBoolOrError, []uint16{2, 2, 0}, "\x07\x01") +
		rec(recMerged, []uint16{1, 1, 2, 0, 0}) +
		rec(recTextBox, [10]byte{}, uint16(5)) + rec(recContinue, "\x00Boxed") + end
}

func readCompound(t testing.TB, parse func(*doc.Writer, *compound.Storage) error, streams doctest.Files) doctest.Result {
	t.Helper()
	root, err := compound.Open(doc.InMemory("", doctest.Compound(streams)))
	if err != nil {
		t.Fatal(err)
	}
	return doctest.Run(t, func(w *doc.Writer) error { return parse(w, root) })
}

func TestXLS(t *testing.T) {
	readCompound(t, XLS, doctest.Files{"Workbook": workbook("")}).Want(t, "# Sales", "Item | Cost in € | Day",
		"Item: Bolt | Cost in €: -19.99 | Day: 2024-03-14", "Item: Bolt | Cost in €: 1599.99 | Day: #DIV/0!", "Boxed")
}

func TestLockedXLS(t *testing.T) {
	readCompound(t, XLS, doctest.Files{"Workbook": workbook(rec(recPassword))}).WantFault(t, doc.Password, "password")
}

func FuzzXLS(f *testing.F) {
	f.Add([]byte(workbook("")))
	f.Fuzz(func(t *testing.T, stream []byte) {
		doctest.Run(t, func(w *doc.Writer) error { return readWorkbook(w, stream) })
	})
}
