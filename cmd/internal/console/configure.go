package console

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/egse/cmd/internal/configtext"
	"example.com/egse/internal/text/textfile"
	"example.com/egse/lsl"
)

// send configures the unit, which leaves it in CONF.
func (c *Console) send(config lsl.Config) error {
	if err := config.Validate(); err != nil {
		return Mistake{err}
	}
	if c.mode != lsl.Conf {
		if err := c.changeMode(lsl.Conf); err != nil {
			return err
		}
	}
	c.sent = false // A failure may leave the unit with part of each.
	if err := c.dpe.Configure(c.ctx, config); err != nil {
		return err
	}
	for _, advice := range config.Advice() {
		if !slices.Contains(c.Config.Advice(), advice) {
			fmt.Fprintln(c.Log, "warning:", advice)
		}
	}
	c.Config, c.sent = config, true
	c.session.Used(config)
	return nil
}

func (c *Console) set(a configtext.Assignment) error {
	err := c.send(a.Apply(c.Config))
	if err == nil {
		configtext.Show(c.Out, c.Config, a.Parameters)
	}
	return err
}

func (c *Console) show(parameters []lsl.Parameter) {
	if parameters != nil {
		configtext.Show(c.Out, c.Config, parameters)
		return
	}
	configtext.ShowAll(c.Out, c.Config)
	for _, advice := range c.Config.Advice() {
		fmt.Fprintln(c.Log, "warning:", advice)
	}
}

// checkPlainFile refuses a pipe or a device, on which the console could hang while the unit runs.
func checkPlainFile(path string) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return Mistake{fmt.Errorf("%s is not a plain file", path)}
	}
	return nil
}

func (c *Console) load(path string) (err error) {
	before, config := c.Config, lsl.DefaultConfig()
	if path != configtext.DefaultName {
		if err := checkPlainFile(path); err != nil {
			return err
		}
		if config, err = textfile.Load(path, lsl.ReadConfig); err != nil {
			return Mistake{err}
		}
	}
	if err := c.send(config); err != nil {
		return err
	}
	fmt.Fprintln(c.Out, "Loaded", path)
	configtext.Diff(c.Out, "before", "now", before, config)
	return nil
}

func (c *Console) save(path string) error {
	if err := checkPlainFile(path); err != nil {
		return err
	}
	if extension := strings.ToLower(filepath.Ext(path)); extension == ".csv" || extension == ".tsv" || path == configtext.DefaultName {
		return Mistake{fmt.Errorf("%s would not load again, since save writes TOML; end the name with .toml", path)}
	}
	folder, _ := os.Stat(filepath.Dir(path)) // The write reports a folder that is not there.
	if evidence, err := os.Stat(c.EvidenceDir); err == nil && os.SameFile(folder, evidence) {
		return Mistake{fmt.Errorf("%s would break the seal of the evidence folder; save it elsewhere", path)}
	}
	if err := os.WriteFile(path, []byte(c.Config.TOML()), 0o666); err != nil {
		return Mistake{err}
	}
	fmt.Fprintln(c.Out, "Saved", path)
	return nil
}
