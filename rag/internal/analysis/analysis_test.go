package analysis

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func stems(text string) (terms []Term) {
	for _, token := range Tokens(text) {
		terms = append(terms, token.Stem)
	}
	return terms
}

func TestSpellingsOfOneWordShareAStem(t *testing.T) {
	for _, group := range [][]string{
		{"refund", "Refunded", "REFUNDS", "re\u00adfund"}, {"café", "cafe\u0301", "ＣＡＦＥ"}, {"ﬁle", "files"}, {"Straße", "STRASSE"},
		{"İzmir", "IZMIR", "ızmır"}, {"đường", "duong"}, {"δρόμος", "ΔΡΟΜΟΥ", "δρόμοι", "δρόμων"}, {"ёлка", "Елки"},
		{"الكتاب", "وَالْكِتَاب", "كتابها"}, {"लड़का", "लडके", "लड़कों"}, {"ガス", "ｶﾞｽ"}, {"น้ำ", "น้\u0e4d\u0e32"},
		{"1250.5", "1,250.5", "1.250,5"}, {"2024", "२०२४", "٢٠٢٤"}, {"CO₂", "co2"},
	} {
		for _, word := range group[1:] {
			if got := stems(word); len(got) == 0 || !slices.Equal(got, stems(group[0])) {
				t.Errorf("%s is not found as %s", word, group[0])
			}
		}
	}
	for _, pair := range [][2]string{{"3.5", "35"}, {"0.250", "250"}, {"काम", "कम"}, {"ガス", "カス"}} {
		if slices.Equal(stems(pair[0]), stems(pair[1])) {
			t.Errorf("%s is found as %s", pair[0], pair[1])
		}
	}
}

func TestToneCountsButNotItsPlace(t *testing.T) {
	if got := Tokens("hòa hoà hóa"); got[0] != got[1] || got[0] == got[2] {
		t.Errorf("got %+v", got)
	}
}

func TestSentences(t *testing.T) {
	for _, marked := range []string{
		`Dr. Lee paid $3.50 to J. Smith.| He said "stop."| Then e.g. this happened in 2020.| Why?|` + "\nA new line",
		"Am 3. Mai beginnt es.| Es endet 2021.", "第一句。|第二句！|“第三句？”|完", "यह पहला है।| यह दूसरा है।", "ما هذا؟| هذا كتاب.",
	} {
		text, want := strings.ReplaceAll(marked, "|", ""), strings.Split(marked, "|")
		var got []string
		for _, span := range Sentences(text) {
			got = append(got, span.Of(text))
		}
		if !slices.EqualFunc(got, want, func(a, b string) bool { return a == strings.TrimSpace(b) }) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAskingGoesByOneLanguage(t *testing.T) {
	for question, want := range map[string][]bool{
		"Who did die in the war": {true, true, false, true, true, false},
		"Vé máy bay của ai":      {false, false, false, true, true},
		"Wer war die Königin":    {true, true, true, false},
	} {
		if got := Asking(Tokens(question)); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", question, got, want)
		}
	}
}

func FuzzAnyText(f *testing.F) {
	for _, seed := range []string{"", "a. B", "\u0301\xff1,", "ก็ ๆ 中。ｰﾞ", strings.Repeat("x", 2000), "a" + strings.Repeat("\u0301", 2000), strings.Repeat("字，", 500)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, token := range Tokens(text) {
			if token.Text == "" || token.Stem == 0 {
				t.Fatalf("the token %+v is empty", token)
			}
		}
		done := 0
		for _, span := range append(Sentences(text), Span{len(text), len(text)}) {
			sentence := span.Of(text)
			if strings.TrimSpace(text[done:span.Start]) != "" || Width(sentence) > 3*longestSentence || utf8.ValidString(text) && !utf8.ValidString(sentence) {
				t.Fatalf("the sentence %q follows %q", sentence, text[done:span.Start])
			}
			done = span.End
		}
	})
}
