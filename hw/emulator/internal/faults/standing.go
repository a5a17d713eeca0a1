package faults

import "slices"

// Standing is what it takes to call a fault a fault. The zero value is a fault that breaks the manual's word,
// and that ordinary commands reveal.
//
// The standings are model-labelled, from the manual and the catalogue alone, with no sight of the suites.
type Standing struct {
	// Assumes says which guess the fault differs from, if a sound unit could behave in the same way.
	Assumes string
	// Guarded is true if only a restart, a maintenance command or a wrong command reveals the fault.
	Guarded bool
	only    []int // The positions at which Assumes applies, if not all.
}

// Documented tells whether the fault breaks the manual's word at a position.
func (s Standing) Documented(position int) bool {
	return s.Assumes == "" || s.only != nil && !slices.Contains(s.only, position)
}

// StandingOf gives the standing of the fault with this name.
func StandingOf(name string) Standing { return standings[name] }

var standings = map[string]Standing{
	"checksum-ignored":           {Assumes: "that a command with a wrong checksum is refused", Guarded: true},
	"checksum-bit-unchecked":     {Assumes: "that a command with a wrong checksum is refused", Guarded: true},
	"length-unchecked":           {Assumes: "that an over-long command is refused", Guarded: true},
	"unknown-acknowledged":       {Assumes: "that an unknown command or id is refused", Guarded: true},
	"refusal-code-wrong":         {Assumes: "the refusal codes", Guarded: true},
	"refused-cfg-stored":         {Assumes: "the shape of a refusal, and that a refused packet has no effect", Guarded: true},
	"deaf-after-refusal":         {Assumes: "that the link recovers at once after a wrong checksum", Guarded: true},
	"block-late":                 {Assumes: "a limit on the reply time"},
	"reply-sometimes-late":       {Assumes: "a limit on the reply time"},
	"mode-guard-open":            {Guarded: true},
	"guard-skips-packet":         {Guarded: true},
	"guard-counts-repeats":       {Guarded: true},
	"guard-survives-standby":     {Guarded: true},
	"cfg-in-wrong-mode":          {Assumes: "that Cfg packets are accepted in CONF only", Guarded: true},
	"run-switch-accepted":        {Assumes: "that OPER and DIAG are entered from CONF only", Guarded: true},
	"cfg-fades-in-conf":          {Guarded: true}, // The flight suite, which shows it, needs maintenance.
	"label-bit-stuck-under-load": {Guarded: true}, // Likewise.
	"dropped-counter-wraps":      {Assumes: "that the unit can demote more than 65535 PEs in a second"},
	"run-starts-late":            {Assumes: "the 8 Hz edge on which a run starts"},
	"power-on-cfg-dirty":         {Assumes: "that every parameter is 0 at power-on"},
	"self-test-slow":             {Assumes: "a limit on the self-test time"},
	"inhibit-ignored":            {Assumes: "that an inhibited section shortens the LSL's silence, and the restart command", Guarded: true},
	"restart-ignored":            {Assumes: "the restart command, and that it silences the LSL and ends in STDBY", Guarded: true},
	"restart-loses-cfg":          {Assumes: "that a restart keeps Cfg $01", Guarded: true},
	"memory-bit-stuck":           {Assumes: "the maintenance, load and dump commands, and a scratch address", Guarded: true},
	"memory-address-stuck":       {Assumes: "the maintenance, load and dump commands, and a scratch area with no aliases", Guarded: true},
	"load-drops-byte":            {Assumes: "the load command's layout and its greatest length of 24 bytes", Guarded: true},
	"restart-clears-memory":      {Assumes: "that a restart keeps the scratch memory", Guarded: true},
	"maintenance-guard-open":     {Assumes: "that load and dump need maintenance", Guarded: true},
	"maintenance-allows-run":     {Assumes: "that maintenance bars OPER and DIAG", Guarded: true},
	"load-wraps-in-page":         {Assumes: "the load command, and a scratch area that spans two pages", Guarded: true},
	"dump-too-long-accepted":     {Assumes: "that a dump of more than 24 bytes is refused", Guarded: true},
	"self-test-hears-inputs":     {Guarded: true},
	"self-test-drives-hsl":       {Guarded: true},
	"errors-must-be-consecutive": {Assumes: "that a withheld transfer is an HSL error"},
	"error-threshold-wrong":      {Assumes: "that a withheld transfer is an HSL error"},
	"reply-has-extra-byte":       {Assumes: "that no byte follows the checksum of a reply"},
	"refusal-loses-id":           {Assumes: "that a refusal repeats the id", Guarded: true},
	"hk-id-aliased":              {Assumes: "that an unknown command or id is refused", Guarded: true},
	"packet-flag-survives":       {Guarded: true},
	"refusal-forgets-packets":    {Guarded: true},
	"maintenance-survives":       {Assumes: "that STDBY and a restart end maintenance", Guarded: true},
	"spectra-survive":            {Assumes: "that a run starts with empty spectra"},
	"summary-survives-restart":   {Assumes: "that a restart clears HK $00", Guarded: true},
	"reset-keeps-spectra":        {Assumes: "that the automatic reset empties the spectra"},
	"deglitch-long":              {Assumes: "a glitch filter of 3 samples"},
	"queue-shallow":              {Assumes: "a queue of 64 objects"},
	"event-time-rounded":         {Assumes: "that an event's time is rounded down"},
	"receiver-shallow":           {Assumes: "that 64 words can wait on a line"},
	"acquisition-slow":           {Assumes: "4 clocks to store an element"},
	"eot-counts-itself":          {Assumes: "that the EOT counts only from the first SOB to the last EOB"},
	"fill-wrong":                 {Assumes: "a fill word of $FFFF"},
	"status-never-sets":          {Assumes: "what must raise Note8HzProgr and WarnRunProgr", only: []int{5, 8}},
	"status-always-set":          {Assumes: "that NoteDrop is clear when no word is dropped", only: []int{1}},
	"maintenance-spoils-energy":  {Assumes: "the commands that start and stop maintenance", Guarded: true},
	"second-maintenance-refused": {Assumes: "the maintenance commands, and when they are accepted", Guarded: true},
}
