package configtext

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Row is one value, with all the channels that have it.
type Row struct {
	// Name is such as AcMode, DelayAfeeTT_7 or DelayAfeeTT_0-6,8-18.
	Name, Value string
	// Members are the places of its channels among the names that were compacted.
	Members []int
}

// Family splits a name such as DelayAfeeTT_7. The channel is -1 if there is none.
func Family(name string) (family string, channel int) {
	family, suffix, _ := strings.Cut(name, "_")
	if channel, err := strconv.Atoi(suffix); err == nil {
		return family, channel
	}
	return name, -1
}

// Compact joins the channels of a family that have the same value.
func Compact(names []string, value func(i int) string) (rows []Row) {
	for i, name := range names {
		family, _ := Family(name)
		text := value(i)
		at := slices.IndexFunc(rows, func(r Row) bool { return r.Name == family && r.Value == text })
		if at < 0 {
			at, rows = len(rows), append(rows, Row{Name: family, Value: text})
		}
		rows[at].Members = append(rows[at].Members, i)
	}
	for i, row := range rows {
		var channels []int
		for _, member := range row.Members {
			if _, channel := Family(names[member]); channel >= 0 {
				channels = append(channels, channel)
			}
		}
		if channels != nil {
			rows[i].Name += "_" + ranges(channels)
		}
	}
	return rows
}

// ranges writes numbers as 0-6,8,10-18.
func ranges(numbers []int) string {
	slices.Sort(numbers)
	var parts []string
	for len(numbers) > 0 {
		run := 1
		for run < len(numbers) && numbers[run] == numbers[0]+run {
			run++
		}
		part := strconv.Itoa(numbers[0])
		if run > 1 {
			part = fmt.Sprint(part, "-", numbers[run-1])
		}
		parts, numbers = append(parts, part), numbers[run:]
	}
	return strings.Join(parts, ",")
}
