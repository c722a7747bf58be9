package rtf

import (
	"strings"
	"testing"

	"github.com/satchel/satchel/rag/extract/internal/doc"
	"github.com/satchel/satchel/rag/extract/internal/doctest"
)

func read(t testing.TB, text string) doctest.Result {
	t.Helper()
	return doctest.Run(t, func(w *doc.Writer) error { return Read(w, strings.NewReader(text)) })
}

const letter = `{\rtf1\ansi\ansicpg1252\deff0{\fonttbl{\f0 Arial;}{\f1\fcharset128 Mincho;}}{\*\generator Pen;}{\header Draft\par}
\pard\outlinelevel0 Terms\par
\pard Caf\'e9 {\f1 \'93\'fa\'96\'7b} \u8364?5 \u-10179?\u-8704? {\deleted old }new{\footnote See page 2.} \{x\}\par
{\field{\*\fldinst HYPERLINK "x"}{\fldrslt link}}{\pict\bin3 }}}}\par
\trowd\cellx1000\cellx2000\cellx3000\intbl Region\cell Year\cell Total\cell\row
\trowd\clvmgf\cellx1000\cellx2000\cellx3000\intbl North\cell 2023\cell 5\cell\row
\trowd\clvmrg\cellx1000\cellx3000\intbl\cell closed\cell\row
\pard End}`

func TestRead(t *testing.T) {
	read(t, letter).Want(t, "# Terms", "Draft", "Café 日本 €5 😀 new {x}", "See page 2.", "link",
		"Region | Year | Total", "Region: North | Year: 2023 | Total: 5", "Region: North | Year: closed", "End")
}

func TestCutFileKeepsItsTextAndSaysSo(t *testing.T) {
	r := read(t, `{\rtf1 First\par Second`)
	r.Want(t, "First", "Second")
	r.WantNote(t, "ends too early")
}

func FuzzRead(f *testing.F) {
	f.Add(letter)
	f.Fuzz(func(t *testing.T, text string) { read(t, text) })
}
