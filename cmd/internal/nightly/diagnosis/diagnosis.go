// Package diagnosis suggests which of the catalogue's faults a failed run looks like.
package diagnosis

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"io"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"example.com/egse/hw/emulator"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
)

// Symptoms are a run's failed measurements, each as its spec's title, a tab and its name. They are sorted.
type Symptoms []string

// numbers tell the positions of one fault apart, not one fault from another.
var numbers = regexp.MustCompile(`\$?[0-9][0-9A-F.]*`)

// SymptomsOf lists a run's symptoms.
func SymptomsOf(r *evidence.Record) (symptoms Symptoms) {
	for _, s := range r.Specs {
		for _, m := range s.Measurements {
			if m.Outcome == evidence.Failed {
				symptoms = append(symptoms, s.Title()+"\t"+numbers.ReplaceAllString(m.Name, "N"))
			}
		}
	}
	slices.Sort(symptoms)
	return slices.Compact(symptoms)
}

// Signatures are the symptoms that each fault gave, at each position that was tried.
type Signatures map[string][]Symptoms

// stored keeps each spec's title and each name once. A symptom is a pair of indices.
type stored struct {
	Specs, Names []string
	Faults       map[string][][][2]int
}

//go:embed signatures.json
var builtIn []byte

// BuiltIn gives the signatures of the built-in suites.
var BuiltIn = sync.OnceValue(func() Signatures {
	var s stored
	_ = json.Unmarshal(builtIn, &s) // It is part of the build, and tested.
	signatures := Signatures{}
	for fault, trials := range s.Faults {
		for _, trial := range trials {
			var symptoms Symptoms
			for _, pair := range trial {
				symptoms = append(symptoms, s.Specs[pair[0]]+"\t"+s.Names[pair[1]])
			}
			signatures[fault] = append(signatures[fault], symptoms)
		}
	}
	return signatures
})

// Write writes signatures in the form that is embedded.
func (s Signatures) Write(w io.Writer) error {
	out := stored{Faults: map[string][][][2]int{}}
	index := func(list *[]string, text string) int {
		if !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
		return slices.Index(*list, text)
	}
	for _, fault := range slices.Sorted(maps.Keys(s)) {
		for _, symptoms := range slices.CompactFunc(slices.SortedFunc(slices.Values(s[fault]), slices.Compare), slices.Equal) {
			var trial [][2]int
			for _, symptom := range symptoms {
				spec, name, _ := strings.Cut(symptom, "\t")
				trial = append(trial, [2]int{index(&out.Specs, spec), index(&out.Names, name)})
			}
			out.Faults[fault] = append(out.Faults[fault], trial)
		}
	}
	return json.NewEncoder(w).Encode(out)
}

const (
	mostHints  = 5
	leastFit   = 0.35
	channelSay = 0.75 // The share of the failures that name a channel which must name the same one.
)

// Hints ranks the faults by the share of symptoms that they and the run have in common, among the specs that it ran.
func (s Signatures) Hints(r *evidence.Record) (hints []evidence.Hint) {
	seen, ran := SymptomsOf(r), map[string]bool{}
	for _, spec := range r.Specs {
		ran[spec.Title()] = spec.Outcome == evidence.Passed || spec.Outcome == evidence.Failed
	}
	channel := suspectChannel(r)
	for _, fault := range emulator.Faults() {
		best := 0.0
		for _, symptoms := range s[fault.Name] {
			best = max(best, fit(seen, symptoms, ran))
		}
		if best >= leastFit {
			hint := evidence.Hint{Fault: fault.Name, Description: fault.Description, Percent: int(math.Round(100 * best))}
			if _, perChannel := fault.Channel(0); perChannel {
				hint.Channel = channel
			}
			hints = append(hints, hint)
		}
	}
	slices.SortStableFunc(hints, func(a, b evidence.Hint) int { return cmp.Compare(b.Percent, a.Percent) })
	return hints[:min(len(hints), mostHints)]
}

func fit(seen, known Symptoms, ran map[string]bool) float64 {
	common, either := 0, len(seen)
	for _, symptom := range known {
		if _, shared := slices.BinarySearch(seen, symptom); shared {
			common++
		} else if spec, _, _ := strings.Cut(symptom, "\t"); ran[spec] {
			either++
		}
	}
	return float64(common) / float64(max(either, 1))
}

func suspectChannel(r *evidence.Record) *lsl.Detector {
	failures, total := map[lsl.Detector]int{}, 0
	for _, s := range r.Specs {
		for _, m := range s.Measurements {
			if m.Outcome == evidence.Failed && m.Channel != nil {
				failures[*m.Channel]++
				total++
			}
		}
	}
	for d, count := range failures {
		if float64(count) >= channelSay*float64(total) {
			return &d
		}
	}
	return nil
}
