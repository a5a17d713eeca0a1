package refmodel_test

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"

	"example.com/egse/lsl"
)

// compare runs both, and describes their first difference. That is empty when they agree.
func compare(ctx context.Context, t trial) (difference string, reached situations) {
	emulated, lastFrame, err := runEmulator(ctx, t)
	if err != nil {
		return fmt.Sprint("the emulator's run failed: ", err), nil
	}
	modelled, reached := runModel(t, lastFrame)
	for _, frame := range slices.Sorted(maps.Keys(emulated.packets)) {
		if d := packetDifference(modelled.packets[frame], emulated.packets[frame]); d != "" {
			return fmt.Sprintf("the packet of frame %d %s", frame, d), reached
		}
	}
	for _, index := range slices.Sorted(maps.Keys(emulated.seconds)) {
		if d := secondDifference(modelled.seconds[index], emulated.seconds[index]); d != "" {
			return fmt.Sprintf("second %d differs in %s", index, d), reached
		}
	}
	return "", reached
}

func packetDifference(modelled, emulated []uint16) string {
	if len(modelled) != len(emulated) {
		return fmt.Sprintf("has %d words in the model and %d in the emulator", len(modelled), len(emulated))
	}
	for i := range modelled {
		if modelled[i] != emulated[i] {
			from, to := max(i-4, 0), min(i+12, len(modelled))
			return fmt.Sprintf("differs at word %d; from word %d:\nmodel    %04X\nemulator %04X", i, from, modelled[from:to], emulated[from:to])
		}
	}
	return ""
}

func secondDifference(modelled, emulated second) string {
	if modelled.status != emulated.status {
		both := modelled.status & emulated.status
		return fmt.Sprintf("status\nmodel alone:    %v\nemulator alone: %v", modelled.status&^both, emulated.status&^both)
	}
	a, b := reflect.ValueOf(modelled.Counters), reflect.ValueOf(emulated.Counters)
	for i := range a.NumField() {
		if !a.Field(i).Equal(b.Field(i)) {
			return fmt.Sprintf("%s\nmodel    %v\nemulator %v", a.Type().Field(i).Name, a.Field(i), b.Field(i))
		}
	}
	return ""
}

// reduce removes the pulses and settings that a difference does not need, for as long as its patience lasts.
func reduce(ctx context.Context, t trial, patience time.Duration) trial {
	deadline := time.Now().Add(patience)
	adopt := func(simpler trial) bool {
		if time.Now().After(deadline) {
			return false
		}
		difference, _ := compare(ctx, simpler)
		if difference != "" {
			t = simpler
		}
		return difference != ""
	}
	defaults := defaultConfig()
	for range 2 { // Fewer settings may need fewer pulses.
		for chunk := len(t.pulses); chunk > 0; chunk /= 2 {
			for i := 0; i < len(t.pulses) && time.Now().Before(deadline); {
				if !adopt(trial{t.config, slices.Concat(t.pulses[:i], t.pulses[min(i+chunk, len(t.pulses)):])}) {
					i += chunk
				}
			}
		}
		for _, p := range lsl.Parameters() {
			simpler := t
			if p.Set(&simpler.config, p.Get(&defaults)); simpler.config != t.config {
				adopt(simpler)
			}
		}
	}
	return t
}
