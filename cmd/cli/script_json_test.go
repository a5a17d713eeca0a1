package cli_test

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
)

// decodeAll reads JSON values that follow one another, such as JSON lines.
func decodeAll[T any](ts *testscript.TestScript, text string) (values []T) {
	for decoder := json.NewDecoder(strings.NewReader(text)); decoder.More(); {
		var value T
		ts.Check(decoder.Decode(&value))
		values = append(values, value)
	}
	return values
}

// follow goes down a path of keys and indices, in which * stands for every element.
func follow(ts *testscript.TestScript, values []any, path []string) []any {
	for _, step := range path {
		var next []any
		for _, value := range values {
			switch value := value.(type) {
			case map[string]any:
				if child, ok := value[step]; ok {
					next = append(next, child)
				}
			case []any:
				if step == "*" {
					next = append(next, value...)
				} else if i := number(ts, step); i < len(value) {
					next = append(next, value[i])
				}
			}
		}
		values = next
	}
	return values
}

// valuesAt gives a string as it is, and anything else as JSON.
func valuesAt(ts *testscript.TestScript, file, path string) (texts []string) {
	for _, value := range follow(ts, decodeAll[any](ts, ts.ReadFile(file)), strings.Split(path, ".")) {
		text, isString := value.(string)
		if !isString {
			text = encode(ts, value)
		}
		texts = append(texts, text)
	}
	return texts
}

func encode(ts *testscript.TestScript, value any) string {
	text, err := json.Marshal(value)
	ts.Check(err)
	return string(text)
}

func pick(ts *testscript.TestScript, args []string) {
	found := valuesAt(ts, args[0], args[1])
	if found == nil {
		ts.Fatalf("%s has nothing at %s", args[0], args[1])
	}
	fmt.Fprintln(ts.Stdout(), strings.Join(found, "\n"))
}

func holds(ts *testscript.TestScript, args []string) {
	if found, want := valuesAt(ts, args[0], args[1]), args[2:]; !slices.Equal(found, want) {
		ts.Fatalf("%s is %q; it must be %q", args[1], found, want)
	}
}

func atMost(ts *testscript.TestScript, args []string) {
	if found := number(ts, strings.Join(valuesAt(ts, args[0], args[1]), " ")); found > number(ts, args[2]) {
		ts.Fatalf("%s is %d; it must be at most %s", args[1], found, args[2])
	}
}

func forge(ts *testscript.TestScript, args []string) {
	document, path := decodeAll[any](ts, ts.ReadFile(args[0])), strings.Split(args[1], ".")
	object, key := follow(ts, document, path[:len(path)-1])[0].(map[string]any), path[len(path)-1]
	if args[2] == "-first" {
		object[key] = object[key].([]any)[1:]
	} else {
		object[key] = json.RawMessage(args[2])
	}
	save(ts, args[0], encode(ts, document[0]))
}

func sameJSON(ts *testscript.TestScript, args []string) {
	if !reflect.DeepEqual(decodeAll[any](ts, ts.ReadFile(args[0])), decodeAll[any](ts, ts.ReadFile(args[1]))) {
		ts.Fatalf("%s and %s hold different values", args[0], args[1])
	}
}

func hasCounters(ts *testscript.TestScript, args []string) {
	for name, want := range decodeAll[map[string]any](ts, ts.ReadFile(args[1]))[0] {
		if found := valuesAt(ts, args[0], "fields."+name); !slices.Contains(found, encode(ts, want)) {
			ts.Fatalf("%s is %v; it must be %v", name, found, want)
		}
	}
}

func hessiPrecision(ts *testscript.TestScript, args []string) {
	const ticksPerSecond, frameBytes = 1 << 20, 1115
	type record struct {
		Kind, Data string
		Time       float64
	}
	for _, r := range decodeAll[record](ts, ts.ReadFile(args[0])) {
		if ticks := r.Time * ticksPerSecond; math.Abs(ticks-math.Round(ticks)) > 0.2 {
			ts.Fatalf("the time of %+v does not tell its tick", r)
		}
		if r.Kind == "frame" && len(r.Data) != 2*frameBytes {
			ts.Fatalf("%+v is not a whole frame", r)
		}
	}
}
