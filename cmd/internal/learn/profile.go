package learn

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"example.com/egse/fixtures"
	"example.com/egse/lsl"
)

// ProfileText is the whole profile as a file. It is the built-in one with other values, so that its explanations stay.
func (r *Result) ProfileText() string {
	var text strings.Builder
	table := ""
	for line := range strings.Lines(fixtures.Profile()) {
		key, example, isKey := strings.Cut(strings.TrimSpace(line), " = ")
		if isKey && !strings.HasPrefix(key, "#") {
			line = fmt.Sprintf("%s = %s%s\n", key, spell(r.Profile, table, key, example), r.remark(table, key))
		} else if strings.HasPrefix(line, "[") {
			table = strings.Trim(strings.TrimSpace(line), "[]")
			line += r.addition(table)
		}
		text.WriteString(line)
	}
	return text.String()
}

// addition is what a table holds that the built-in one has no line for.
func (r *Result) addition(table string) string {
	switch scratch := r.Profile.Load.ScratchAddress; {
	case table == "hsl":
		return fmt.Sprintf("# Learnt by egse hsl learn from packets of %d words, of which %d decode and %d do not.\n",
			r.Length, r.Trial.Decoded, r.Trial.Damaged)
	case table == "load" && scratch != nil:
		return fmt.Sprintf("scratch_address = 0x%04X\n", *scratch)
	}
	return ""
}

func (r *Result) remark(table, key string) string {
	for _, f := range r.Findings {
		if table == "hsl" && f.Key == key && !f.Told {
			return " # Still assumed: " + f.Basis
		}
	}
	return ""
}

// spell gives a key's value as TOML. A number is in hex if the example is.
func spell(p *lsl.Profile, table, key, example string) string {
	v := reflect.ValueOf(*p)
	if table != "" {
		v = tagged(v, table)
	}
	switch value := tagged(v, key).Interface().(type) {
	case string:
		return strconv.Quote(value)
	case []string:
		quoted := make([]string, len(value))
		for i, s := range value {
			quoted[i] = strconv.Quote(s)
		}
		return "[" + strings.Join(quoted, ", ") + "]"
	default:
		if digits, isHex := strings.CutPrefix(example, "0x"); isHex {
			return fmt.Sprintf("0x%0*X", len(digits), value)
		}
		return fmt.Sprint(value)
	}
}

// tagged finds a field by its TOML name. Every key of the built-in profile has one, or it would not load.
func tagged(v reflect.Value, name string) reflect.Value {
	return v.FieldByNameFunc(func(field string) bool {
		f, _ := v.Type().FieldByName(field)
		return f.Tag.Get("toml") == name
	})
}
