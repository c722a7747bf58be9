// Package bytesize writes and reads sizes as Teams and Windows show them: 1 KB is 1,024 bytes.
package bytesize

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

var units = []string{"B", "KB", "MB", "GB", "TB"}

// Format returns a size such as "340 B" or "1.5 MB".
func Format(bytes int64) string {
	size, unit := float64(bytes), 0
	for ; size >= 1023.95 && unit < len(units)-1; unit++ {
		size /= 1024
	}
	return strings.TrimSuffix(strconv.FormatFloat(size, 'f', 1, 64), ".0") + " " + units[unit]
}

// Parse reads a size such as "100MB", "1.5 GiB" or "4096".
func Parse(text string) (int64, error) {
	number := strings.TrimRight(strings.ToUpper(strings.TrimSpace(text)), "KMGTIB ")
	name := strings.TrimSpace(strings.ToUpper(strings.TrimSpace(text))[len(number):])
	unit := slices.Index(units, strings.TrimSuffix(strings.TrimSuffix(name, "B"), "I")+"B")
	size, err := strconv.ParseFloat(number, 64)
	size *= math.Pow(1024, float64(unit))
	if err != nil || unit < 0 || math.IsNaN(size) || size < 1 || size > 1<<60 {
		return 0, fmt.Errorf("%q is not a size: write it like 100MB or 2GB", text)
	}
	return int64(size), nil
}
