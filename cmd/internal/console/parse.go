// Package console is the console: commands given by hand or by a script, and carried out on a unit.
package console

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"example.com/egse/cmd/internal/configtext"
	"example.com/egse/internal/text/textfile"
	"example.com/egse/lsl"
)

// action is a line that has been understood.
type action func(*Console) error

// Mistake is a line that cannot be carried out as it is written. Nothing was sent for it.
type Mistake struct{ error }

func (m Mistake) Unwrap() error { return m.error }

type verb struct {
	name, arguments, summary, example string
	parse                             func(rest string) (action, error)
}

func verbs() []verb {
	return []verb{
		{"set", "NAME VALUE", "Set a parameter, by name or database number, and send the configuration",
			"set AcMode AcInverted", parseSet},
		{"show", "[NAME...]", "Show the console's configuration, or some parameters", "show DelayAfeeTT E7753", parseShow},
		{"load", "FILE|default", "Read a configuration and send it", "load aligned.toml", withFile((*Console).load)},
		{"save", "FILE", "Write the configuration as TOML", "save tuned.toml", withFile((*Console).save)},
		{"mode", "[stdby|conf|oper|diag]", "Change the mode, or ask the unit for it", "mode oper", parseMode},
		{"read", "BLOCK...", "Read and decode housekeeping (HK) blocks. A block is $00 to $12, or one of the names\n" +
			"\tsummary, config, status, counters, clock and registers", "read status $0B", parseRead},
		{"fire", "PULSE... [times=N] [every=T]", "Play pulses, and show the events and counters. A pulse is one of these:\n" +
			"\t  afee N  a time tag from the analogue front end electronics (AFEE) of detector N\n" +
			"\t  sat N   a saturating time tag from detector N\n" +
			"\t  psd     a time tag from the pulse shape discriminator (PSD)\n" +
			"\t  acs     a veto from the anticoincidence subsystem (ACS)\n" +
			"\tEach may be followed by at=T, width=T and word=N|none.\n" +
			"\tThe unit runs in DIAG if it is in DIAG, and otherwise in OPER. It ends in CONF",
			"fire afee 3 word=$4123 afee 4 at=200ns times=5", parseFire},
		{"wait", "TIME", "Let bench time pass, in whole frames", "wait 2s", parseWait},
		{"raw", "HEX... [sum]", "Send these bytes once on the Low Speed Link (LSL); sum adds the checksum",
			"raw 4B 04 00 sum", parseRaw},
		{"help", "", "Show this", "", func(string) (action, error) { return (*Console).help, nil }},
		{"quit", "", "Make the unit safe and leave, as exit and Ctrl-D do", "", parseQuit},
	}
}

func verbNames() (names []string) {
	for _, v := range verbs() {
		names = append(names, v.name)
	}
	return names
}

// Help lists the commands.
func Help() string {
	var text strings.Builder
	for _, v := range verbs() {
		fmt.Fprintf(&text, "  %s\n      %s\n",
			strings.TrimSpace(v.name+" "+v.arguments), strings.ReplaceAll(v.summary, "\t", "      "))
		if v.example != "" {
			fmt.Fprintf(&text, "      > %s\n", v.example)
		}
	}
	return text.String()
}

var (
	errUsage = errors.New("usage")
	errQuit  = errors.New("quit")
)

// withoutComment cuts at a # that starts a word outside quotation marks, so that a file's name may hold one.
func withoutComment(line string) string {
	quoted, before := false, ' '
	for i, r := range line {
		if r == '#' && !quoted && unicode.IsSpace(before) {
			return strings.TrimSpace(line[:i])
		}
		quoted, before = quoted != (r == '"'), r
	}
	return strings.TrimSpace(line)
}

// cutWord splits off what stands before the first space or equals sign.
func cutWord(text string) (word, rest string) {
	if i := strings.IndexFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '=' }); i >= 0 {
		return text[:i], strings.TrimSpace(text[i:])
	}
	return text, ""
}

// parse understands a line without touching the unit or any file. Every error is a [Mistake].
func parse(line string) (action, error) {
	name, rest := cutWord(withoutComment(line))
	if name == "" && rest == "" {
		return func(*Console) error { return nil }, nil
	} else if strings.EqualFold(name, "exit") {
		name = "quit"
	}
	for _, v := range verbs() {
		if !strings.EqualFold(name, v.name) {
			continue
		}
		do, err := v.parse(rest)
		if errors.Is(err, errUsage) {
			err = errors.New(strings.TrimSpace("usage: " + v.name + " " + v.arguments))
		}
		if err != nil {
			return nil, Mistake{err}
		}
		return do, nil
	}
	hint := textfile.Suggest(name, verbNames())
	if _, err := lsl.Lookup(name); err == nil {
		hint = "; did you mean set " + name + "?"
	} else if hint == "" {
		hint = "; help lists them"
	}
	return nil, Mistake{fmt.Errorf("unknown command %q%s", textfile.Shorten(name), hint)}
}

func parseQuit(rest string) (action, error) {
	if rest != "" {
		return nil, errUsage
	}
	return func(*Console) error { return errQuit }, nil
}

func parseSet(rest string) (action, error) {
	name, value := cutWord(rest)
	if value = strings.TrimSpace(strings.TrimPrefix(value, "=")); value == "" {
		return nil, errUsage
	}
	assignment, err := configtext.ParseAssignment(name, value)
	return func(c *Console) error { return c.set(assignment) }, err
}

func parseShow(rest string) (action, error) {
	var wanted []lsl.Parameter
	for name := range strings.FieldsSeq(rest) {
		found, err := lsl.Lookup(name)
		if err != nil {
			return nil, err
		}
		for _, p := range found {
			if !slices.ContainsFunc(wanted, func(w lsl.Parameter) bool { return w.Name == p.Name }) {
				wanted = append(wanted, p)
			}
		}
	}
	return func(c *Console) error { c.show(wanted); return nil }, nil
}

func withFile(do func(*Console, string) error) func(string) (action, error) {
	return func(rest string) (action, error) {
		path := strings.Trim(rest, `"'`)
		if path == "" || path == "-" {
			return nil, errUsage
		}
		return func(c *Console) error { return do(c, path) }, nil
	}
}

var modes = map[string]lsl.Mode{"stdby": lsl.Standby, "conf": lsl.Conf, "oper": lsl.Oper, "diag": lsl.Diag}

func parseMode(rest string) (action, error) {
	if rest == "" {
		return func(c *Console) error { return c.read([]lsl.BlockID{lsl.SummaryBlock}) }, nil
	}
	mode, known := modes[strings.ToLower(rest)]
	if !known && !strings.EqualFold(rest, "standby") {
		return nil, fmt.Errorf("unknown mode %q; it must be stdby, conf, oper or diag", textfile.Shorten(rest))
	}
	return func(c *Console) error { return c.enter(mode) }, nil
}

var blockNames = map[string][]lsl.BlockID{
	"summary": {lsl.SummaryBlock}, "config": lsl.ConfigBlocks(), "status": {lsl.StatusBlock},
	"counters": lsl.ScienceBlocks(), "clock": {lsl.ClockBlock}, "registers": lsl.DiagnosticBlocks(),
}

func parseRead(rest string) (action, error) {
	var ids []lsl.BlockID
	for word := range strings.FieldsSeq(strings.ToLower(rest)) {
		// The manual numbers blocks in hex, so 10 is $10.
		number, err := strconv.ParseUint(strings.TrimPrefix(strings.TrimPrefix(word, "$"), "0x"), 16, 8)
		switch {
		case blockNames[word] != nil:
			ids = append(ids, blockNames[word]...)
		case err == nil && lsl.BlockID(number) <= lsl.LastBlock:
			ids = append(ids, lsl.BlockID(number))
		default:
			return nil, fmt.Errorf("unknown block %q; it must be $00 to %v, in hex, or one of %s",
				textfile.Shorten(word), lsl.LastBlock, strings.Join(slices.Sorted(maps.Keys(blockNames)), ", "))
		}
	}
	if ids == nil {
		return nil, errUsage
	}
	return func(c *Console) error { return c.read(ids) }, nil
}

func parseTime(what, text string, least, most time.Duration) (time.Duration, error) {
	t, err := time.ParseDuration(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		return 0, fmt.Errorf("%s is %q; it must be a time with its unit, such as 200ns, 23us, 5ms or 2s",
			what, textfile.Shorten(text))
	} else if t < least || t > most {
		return 0, fmt.Errorf("%s is %v; it must be %v to %v", what, t, least, most)
	}
	return t, nil
}

func parseWait(rest string) (action, error) {
	const longest = 24 * time.Hour
	if rest == "" {
		return nil, errUsage
	}
	t, err := parseTime("the wait", rest, 0, longest)
	frames := int((t + lsl.FramePeriod - 1) / lsl.FramePeriod)
	return func(c *Console) error { return c.dpe.Wait(c.ctx, frames) }, err
}

// maxRaw leaves room for a checksum in the 255 bytes that a box carries.
const maxRaw = 254

func parseRaw(rest string) (action, error) {
	digits, seal := strings.CutSuffix(strings.ToLower(rest), "sum")
	packet, err := textfile.Hex(digits)
	switch {
	case err != nil:
		return nil, err
	case len(packet) == 0:
		return nil, errUsage
	case len(packet) > maxRaw:
		return nil, fmt.Errorf("there are %d bytes; raw sends at most %d", len(packet), maxRaw)
	}
	return func(c *Console) error {
		if seal {
			return c.raw(c.dpe.Profile().Seal(packet))
		}
		return c.raw(packet)
	}, nil
}
