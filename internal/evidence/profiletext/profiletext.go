// Package profiletext writes an interface profile as a file. The file is the built-in one with other values,
// so that its explanations stay.
package profiletext

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"example.com/egse/fixtures"
	"example.com/egse/lsl"
)

// Remarks are comments to add, by the name of a table or by a dotted key.
type Remarks map[string]string

// Of gives the whole profile as TOML.
func Of(p *lsl.Profile, remarks Remarks) string {
	var text strings.Builder
	table := ""
	for line := range strings.Lines(fixtures.Profile()) {
		key, example, isKey := strings.Cut(strings.TrimSpace(line), " = ")
		if isKey && !strings.HasPrefix(key, "#") {
			line = key + " = " + Value(p, table, key, example)
			if remark := remarks[table+"."+key]; remark != "" {
				line += " # " + remark
			}
			line += "\n"
		} else if strings.HasPrefix(line, "[") {
			table = strings.Trim(strings.TrimSpace(line), "[]")
			if remark := remarks[table]; remark != "" {
				line += "# " + remark + "\n"
			}
			if scratch := p.Load.ScratchAddress; table == "load" && scratch != nil {
				line += fmt.Sprintf("scratch_address = 0x%04X\n", *scratch)
			}
		}
		text.WriteString(line)
	}
	return text.String() + optionalTables(p)
}

// optionalTables are those that the built-in profile lacks.
func optionalTables(p *lsl.Profile) (text string) {
	if p.ModeCommands != (lsl.ModeCommands{}) {
		table, _ := toml.Marshal(map[string]lsl.ModeCommands{"mode_commands": p.ModeCommands}) // Text always encodes.
		text += "\n" + string(table)
	}
	if p.Commissioning != nil {
		var table strings.Builder
		encoder := toml.NewEncoder(&table).SetArraysMultiline(true)
		_ = encoder.Encode(map[string]*lsl.Commissioning{"commissioning": p.Commissioning}) // So do text and a date.
		text += "\n# What egse commission found on the reference unit. Checks that rest on a refuted assumption are not judged.\n"
		text += table.String()
	}
	return text
}

// Value gives a key's value as TOML. A number is in hex if the example is.
func Value(p *lsl.Profile, table, key, example string) string {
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
