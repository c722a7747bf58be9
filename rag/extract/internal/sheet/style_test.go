package sheet

import "testing"

func TestFormat(t *testing.T) {
	for _, c := range []struct {
		id       int
		code     string
		value    float64
		from1904 bool
		want     string
	}{
		{value: 0.30000000000000004, want: "0.3"},
		{id: 14, value: 45365, want: "2024-03-14"},
		{id: 14, value: 43903, from1904: true, want: "2024-03-14"},
		{id: 14, value: 1, want: "1900-01-01"},
		{id: 14, value: -1, want: "-1"},
		{id: 22, value: 45365.75, want: "2024-03-14T18:00:00"},
		{id: 10, value: 0.07, want: "7%"},
		{code: `[$-407]d\.\ mmmm\ yyyy;@`, value: 45365, want: "2024-03-14"},
		{code: `h:mm AM/PM`, value: 0.75, want: "18:00:00"},
		{code: `[h]:mm`, value: 1.5, want: "36:00:00"},
		{code: `#,##0.00 "days";[Red]-0`, value: 1599.99, want: "1599.99"},
		{code: `0\ \m`, value: 12, want: "12"},
		{code: "General", value: 12, want: "12"},
		{code: "00000", value: 501, want: "00501"},
	} {
		if got := StyleOf(c.id, c.code).Format(c.value, c.from1904); got != c.want {
			t.Errorf("%+v gave %q", c, got)
		}
	}
}
