package lsl

import (
	"maps"
	"slices"
	"time"

	"example.com/egse/fixtures"
	"example.com/egse/internal/text/textfile"
	"example.com/egse/internal/text/tomlfile"
)

// Commissioning is what the assumptions came to on a unit known to be good.
type Commissioning struct {
	// Unit is the reference unit's serial number. Station and Boxes say on which bench it was tried.
	Unit    string    `toml:"unit" json:"unit"`
	Date    time.Time `toml:"date" json:"date"`
	Station string    `toml:"station" json:"station"`
	Boxes   string    `toml:"boxes" json:"boxes"`
	// Emulated is true if the reference was an emulator. It then says nothing of a real unit.
	Emulated bool `toml:"emulated" json:"emulated"`

	// StartFrames, if set, is what the reference showed in place of the profile's start_frames.
	StartFrames uint8 `toml:"start_frames,omitempty" json:"start_frames,omitempty"`

	Confirmed []string `toml:"confirmed" json:"confirmed"`
	Refuted   []string `toml:"refuted" json:"refuted"`
	// Readings name, by assumption, the other known reading that holds.
	Readings map[string]string `toml:"readings" json:"readings"`
}

func (c *Commissioning) validate(file *tomlfile.File) error {
	if c == nil {
		return nil
	}
	if c.Unit == "" || c.Date.IsZero() {
		return file.Errorf("commissioning", "[commissioning] lacks its unit or its date; egse commission writes that table")
	}
	if c.StartFrames > FramesPerSecond {
		return file.Errorf("commissioning.start_frames", "start_frames is %d; it must be 1 to %d", c.StartFrames, FramesPerSecond)
	}
	var known []string
	for _, a := range fixtures.Assumptions() {
		known = append(known, a.ID)
	}
	read := slices.Sorted(maps.Keys(c.Readings))
	listed := slices.Concat(c.Confirmed, c.Refuted, read)
	for i, id := range listed {
		if !slices.Contains(known, id) {
			return file.Errorf("commissioning", "unknown assumption %q%s", textfile.Shorten(id), textfile.Suggest(id, known))
		}
		if slices.Contains(listed[:i], id) {
			return file.Errorf("commissioning", "the assumption %q is listed twice", id)
		}
	}
	for _, id := range read {
		isIt := func(r fixtures.Reading) bool { return r.Assumption == id && r.Name == c.Readings[id] }
		if !slices.ContainsFunc(fixtures.Readings(), isIt) {
			return file.Errorf("commissioning.readings."+id, "%q is no known reading of %s", textfile.Shorten(c.Readings[id]), id)
		}
	}
	return nil
}
