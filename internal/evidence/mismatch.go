package evidence

import "example.com/egse/stimulus"

// Mismatch is a few pulses and settings for which the unit does not give what the manual predicts.
type Mismatch struct {
	// Difference words the first thing that is wrong.
	Difference string `json:"difference"`
	// Changes are the settings that differ from the built-in default.
	Changes Settings `json:"changes"`
	Pulses  []Pulse  `json:"pulses"`
	// Advance is how many ns earlier each line was pulsed, to cancel the cables' skews.
	Advance []int `json:"advance_ns"`
	// Repeats is how often the pulses were played, and Wrong how often the result was wrong.
	Repeats int `json:"repeats"`
	Wrong   int `json:"wrong"`
	// Due and Came word each event or count. Gates are where the veto gate was due to be open.
	Due   []string `json:"due"`
	Came  []string `json:"came"`
	Gates []Gate   `json:"gates,omitempty"`
	// Assumes are the assumptions on which the prediction rests.
	Assumes []string `json:"assumes,omitempty"`
}

// Pulse is a pulse as it was to reach the unit. Its times are in ns, from the start of the case.
type Pulse struct {
	Line      stimulus.Line `json:"line"`
	Start     int           `json:"start_ns"`
	Width     int           `json:"width_ns"`
	Word      *uint16       `json:"word,omitempty"`
	WordDelay int           `json:"word_delay_ns,omitempty"`
}

// Gate is one opening of the veto gate, in ns from the start of the case, as a tag with no delay would meet it.
type Gate struct {
	Opens  int `json:"opens_ns"`
	Closes int `json:"closes_ns"`
}
