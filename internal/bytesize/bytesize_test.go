package bytesize

import "testing"

func TestParseAndFormat(t *testing.T) {
	for text, want := range map[string]string{"340": "340 B", "1.5 MiB": "1.5 MB", "100mb": "100 MB", "2G": "2 GB", "1048575": "1 MB"} {
		if size, err := Parse(text); err != nil || Format(size) != want {
			t.Errorf("%q reads as %s (%v), want %s", text, Format(size), err, want)
		}
	}
	for _, text := range []string{"", "MB", "-1", "0", "1,5MB", "NaN", "1 PB", "1e30"} {
		if size, err := Parse(text); err == nil {
			t.Errorf("%q reads as %d", text, size)
		}
	}
}
