package evidence

import (
	"fmt"
	"hash/crc32"

	"example.com/egse/lsl"
)

// Settings is parameter values by name.
type Settings map[string]uint32

// SettingsOf lists every parameter of c.
func SettingsOf(c lsl.Config) Settings {
	s := Settings{}
	for _, p := range lsl.Parameters() {
		s[p.Name] = p.Get(&c)
	}
	return s
}

// Config is the inverse of [SettingsOf].
func (s Settings) Config() (c lsl.Config) {
	for _, p := range lsl.Parameters() {
		p.Set(&c, s[p.Name])
	}
	return c
}

// Configuration is one that the unit was run with.
type Configuration struct {
	ID string `json:"id"`
	// Packets are Cfg $01 to $03, in hex.
	Packets []string `json:"packets"`
	// Changes are the parameters that differ from the built-in default.
	Changes Settings `json:"changes"`
}

// Describe gives a valid configuration an id that depends on its bits alone.
func Describe(c lsl.Config, profile *lsl.Profile) Configuration {
	d := Configuration{Changes: Settings{}}
	digest := crc32.NewIEEE()
	for _, id := range lsl.ConfigBlocks() {
		packet, _ := profile.Encode(lsl.Command{Action: lsl.Configure, Block: id, Config: c})
		digest.Write(packet)
		d.Packets = append(d.Packets, fmt.Sprintf("%x", packet))
	}
	d.ID = fmt.Sprintf("%08x", digest.Sum32())
	for _, p := range lsl.Parameters() {
		if value := p.Get(&c); value != p.Default {
			d.Changes[p.Name] = value
		}
	}
	return d
}
