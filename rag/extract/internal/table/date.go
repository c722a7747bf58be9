package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"
)

const dateTime = "2006-01-02T15:04:05"

// readDate reads a date, with or without a time, into ISO 8601. dayFirst
// decides only what the spelling leaves open, as in 01/02/2024.
func readDate(cell string, dayFirst bool) (value, bool) {
	if len(cell) < len("1/1/24") || len(cell) > 60 {
		return value{}, false
	}
	for _, layout := range []string{time.DateOnly, dateTime} {
		if len(cell) == len(layout) && cell[4] == '-' && (len(cell) == 10 || cell[10] == 'T') && !strings.HasSuffix(cell, "T00:00:00") {
			if _, err := time.Parse(layout, cell); err == nil {
				return value{text: cell, fine: layout == dateTime}, true
			}
		}
	}
	day, clock, zone, ok := cutClock(narrow(cell))
	if !ok {
		return value{}, false
	}
	date, ok := readDay(day, dayFirst)
	if !ok {
		return value{}, false
	}
	if clock == 0 && zone == "" { // Exports often give plain dates a midnight.
		return value{text: date.Format(time.DateOnly)}, true
	}
	return value{text: date.Add(clock).Format(dateTime+".999999999") + zone, fine: true}, true
}

var clockPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?[ \x{202F}]?(?:([ap])\.?m\.?)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$`)
})

// cutClock splits the time of day, if any, from the end of a cell.
func cutClock(cell string) (day string, clock time.Duration, zone string, ok bool) {
	colon := strings.IndexByte(cell, ':')
	if colon < 0 {
		return cell, 0, "", true
	}
	day = strings.TrimRightFunc(cell[:colon], unicode.IsDigit)
	m := clockPattern().FindStringSubmatch(cell[len(day):])
	if m == nil {
		return "", 0, "", false
	}
	hour, _ := strconv.Atoi(m[1])
	minute, _ := strconv.Atoi(m[2])
	seconds, _ := time.ParseDuration("0" + m[3] + "s")
	if m[4] != "" && hour <= 12 {
		if hour %= 12; strings.EqualFold(m[4], "p") {
			hour += 12
		}
	}
	switch zone = strings.ReplaceAll(m[5], ":", ""); {
	case zone == "":
	case unicode.IsLetter(rune(zone[0])):
		zone = "Z"
	default:
		zone = zone[:3] + ":" + (zone + "00")[3:5]
	}
	clock = time.Duration(hour)*time.Hour + time.Duration(minute)*time.Minute + seconds
	return strings.TrimRight(strings.TrimSuffix(day, "T"), ", "), clock, zone, hour < 24 && minute < 60 && seconds < time.Minute
}

func readDay(text string, dayFirst bool) (time.Time, bool) {
	var numbers []string
	named := 0
	for field := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(" -/.,年月日년월일\u00A0", r) }) {
		n := countDigits(field)
		switch word := strings.ToLower(field[n:]); {
		case n > 0 && slices.Contains([]string{"", "st", "nd", "rd", "th", "er"}, word):
			numbers = append(numbers, field[:n])
		case n > 0:
			return time.Time{}, false
		case named == 0 && monthNumbers()[word] > 0:
			named = monthNumbers()[word]
		case !slices.Contains(dateFillers, word):
			return time.Time{}, false
		}
	}

	var y, m, d string
	dotted := strings.Contains(text, ".")
	switch {
	case named > 0 && len(numbers) == 2:
		if d, m, y = numbers[0], strconv.Itoa(named), numbers[1]; len(d) == 4 {
			d, y = y, d
		}
	case named > 0 || len(numbers) != 3 || !strings.ContainsAny(text, "-/.年년") || strings.Contains(text, ","):
		return time.Time{}, false
	case len(numbers[0]) == 4:
		y, m, d = numbers[0], numbers[1], numbers[2]
	case len(numbers[2]) == 2 && !strings.Contains(text, "/") && len(text) != len("01.02.24"):
		return time.Time{}, false // a version or a section, such as 1.2.10
	case dayFirst || dotted: // Nobody who writes dots puts the month first.
		d, m, y = numbers[0], numbers[1], numbers[2]
	default:
		m, d, y = numbers[0], numbers[1], numbers[2]
	}
	layout := "2006-1-2"
	if len(y) == 2 {
		layout = "06-1-2"
	}
	date, err := time.Parse(layout, y+"-"+m+"-"+d)
	return date, err == nil
}

var dateFillers = strings.Fields(`de of г mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday`)

// monthNumbers maps the months of some widespread languages, as dates spell or
// abbreviate them, to their numbers.
var monthNumbers = sync.OnceValue(func() map[string]int {
	numbers := map[string]int{}
	for i, names := range []string{
		"january januar jänner janvier enero gennaio janeiro januari jan janv ene gen ocak stycznia января ιανουαρίου जनवरी",
		"february februar février febrero febbraio fevereiro februari feb févr fév fev şubat lutego февраля φεβρουαρίου फरवरी फ़रवरी",
		"march märz mars marzo março maart mar mär mrz mrt mart marca марта μαρτίου मार्च",
		"april avril abril aprile apr avr abr nisan kwietnia апреля απριλίου अप्रैल",
		"may mai mayo maggio maio mei maj mag mayıs maja мая μαΐου मई",
		"june juni juin junio giugno junho jun giu haziran czerwca июня ιουνίου जून",
		"july juli juillet julio luglio julho jul juil lug temmuz lipca июля ιουλίου जुलाई",
		"august août agosto augustus augusti aug ago ağustos sierpnia августа αυγούστου अगस्त",
		"september septembre septiembre settembre setembro sep sept set eylül września сентября σεπτεμβρίου सितंबर सितम्बर",
		"october oktober octobre octubre ottobre outubro oct okt ott out ekim października октября οκτωβρίου अक्टूबर अक्तूबर",
		"november novembre noviembre novembro nov kasım listopada ноября νοεμβρίου नवंबर नवम्बर",
		"december dezember décembre diciembre dicembre dezembro dec dez déc dic aralık grudnia декабря δεκεμβρίου दिसंबर दिसम्बर",
	} {
		for name := range strings.FieldsSeq(names) {
			numbers[name] = i + 1
		}
	}
	return numbers
})
