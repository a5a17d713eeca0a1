package console

import (
	"fmt"
	"math"
	"strings"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/internal/text/textfile"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	// patternOrigin keeps a pattern clear of the frame's edge, and leaves room for a negative at.
	patternOrigin = time.Millisecond
	longestFiring = time.Minute
	mostPulses    = 10_000
	usualEnergy   = 0x1000
	usualShield   = 500 * time.Nanosecond
)

var patternWords = []string{"afee", "sat", "psd", "acs", "at=", "width=", "word=", "times=", "every="}

// pattern is pulses, repeated.
type pattern struct {
	pulses   []stimulus.Pulse
	times    int
	every    time.Duration
	detector lsl.Detector // The last one named, which a PSD tag's id points to.
}

func parseFire(rest string) (action, error) {
	p := pattern{times: 1, every: time.Millisecond}
	words := strings.Fields(strings.ToLower(rest))
	for len(words) > 0 {
		word := strings.TrimSuffix(words[0], ",")
		words = words[1:]
		var err error
		switch key, value, isOption := strings.Cut(word, "="); {
		case isOption:
			err = p.option(key, value)
		case word == "psd":
			p.pulses = append(p.pulses, stimulus.PSDTag(hsl.ID(true, 0, p.detector)))
		case word == "acs":
			p.pulses = append(p.pulses, stimulus.Shield(usualShield))
		case word != "afee" && word != "sat":
			err = unknownInPattern(word)
		case len(words) == 0:
			err = fmt.Errorf("%s needs a channel, 0 to %d", word, lsl.Detectors-1)
		default:
			err = p.addTag(word, strings.TrimSuffix(words[0], ","))
			words = words[1:]
		}
		if err != nil {
			return nil, err
		}
	}
	switch {
	case p.pulses == nil:
		return nil, errUsage
	case p.times*len(p.pulses) > mostPulses || time.Duration(p.times-1)*p.every > longestFiring:
		return nil, fmt.Errorf("fire plays at most %d pulses, over at most %v; for more, give egse acquire a pulse list",
			mostPulses, longestFiring)
	}
	var script stimulus.Script
	script.Repeat(patternOrigin, p.every, p.times, p.pulses...)
	return func(c *Console) error { return c.fire(&script) }, nil
}

func unknownInPattern(word string) error {
	return fmt.Errorf("%q has no place in a pattern, whose words are %s",
		textfile.Shorten(word), strings.Join(patternWords, " "))
}

func parseNumber(what, text string, least, most int) (int, error) {
	n, err := textfile.Integer(text)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", what, err)
	} else if n < int64(least) || n > int64(most) {
		return 0, fmt.Errorf("%s is %d; it must be %d to %d", what, n, least, most)
	}
	return int(n), nil
}

func (p *pattern) addTag(source, channel string) error {
	n, err := parseNumber("the channel of "+source, channel, 0, lsl.Detectors-1)
	if err != nil {
		return err
	}
	p.detector = lsl.Detector(n)
	pulse := stimulus.Tag(p.detector, usualEnergy)
	if source == "sat" {
		pulse = stimulus.Saturation(p.detector)
	}
	p.pulses = append(p.pulses, pulse)
	return nil
}

func (p *pattern) option(key, value string) (err error) {
	switch key {
	case "times":
		p.times, err = parseNumber(key, value, 1, mostPulses)
	case "every":
		p.every, err = parseTime(key, value, time.Microsecond, longestFiring)
	case "at", "width", "word":
		if p.pulses == nil {
			return fmt.Errorf("%s= must follow its pulse, as in afee 3 at=200ns", key)
		}
		err = shape(&p.pulses[len(p.pulses)-1], key, value)
	default:
		err = unknownInPattern(key + "=")
	}
	return err
}

func shape(pulse *stimulus.Pulse, key, value string) error {
	switch {
	case key == "at":
		at, err := parseTime(key, value, -patternOrigin, time.Second)
		pulse.Start = stimulus.Nanos(at)
		return err
	case key == "width":
		width, err := parseTime(key, value, time.Nanosecond, stimulus.MaxWidth)
		*pulse = pulse.Lasting(width)
		return err
	case !pulse.Line.CarriesWords():
		return fmt.Errorf("%v carries no word; only afee and psd do", pulse.Line)
	case value == "none":
		*pulse = pulse.WithoutWord()
		return nil
	}
	word, err := parseNumber(key, value, 0, math.MaxUint16)
	pulse.Word, pulse.HasWord = hsl.Word(word), true
	return err
}
