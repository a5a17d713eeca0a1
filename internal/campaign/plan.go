// Package campaign runs Ginkgo suites as acceptance procedures: in a fixed order, between two safings,
// and into one record. Ginkgo's state is global, so a process runs one campaign at a time.
package campaign

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/extensions/globals"
	"github.com/onsi/ginkgo/v2/types"

	"example.com/egse/fixtures"
	"example.com/egse/hw"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/text/textfile"
)

// Suite is a named set of specs.
type Suite struct {
	Name string
	// Specs declares the specs, with Ginkgo's It and Describe.
	Specs func()
	// OnlyWhenNamed leaves the suite out of a run that names none.
	OnlyWhenNamed bool
	// Requirements adds to the built-in ones.
	Requirements []fixtures.Requirement
}

// The prefixes of the Ginkgo labels that carry a spec's declarations.
const (
	VerifiesLabel = "verifies:"
	NeedsLabel    = "needs:"
	AssumesLabel  = "assumes:"
	RevisionLabel = "revision:"
)

const (
	title = "DFEE acceptance"
	// forEver replaces Ginkgo's time-out of an hour, which a soak would pass.
	forEver = 1 << 62
)

// Select picks suites by name, in the campaign's order. With no names it picks the default ones.
func Select(all []Suite, names []string) (picked []Suite, err error) {
	var known []string
	for _, s := range all {
		known = append(known, s.Name)
		if slices.Contains(names, s.Name) || len(names) == 0 && !s.OnlyWhenNamed {
			picked = append(picked, s)
		}
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("unknown suite %q (there are %s)%s", name, strings.Join(known, ", "), textfile.Suggest(name, known))
		}
	}
	return picked, nil
}

// Requirements lists the built-in requirements and those of the suites.
func Requirements(suites []Suite) []fixtures.Requirement {
	all := slices.Clone(fixtures.Requirements())
	for _, s := range suites {
		all = append(all, s.Requirements...)
	}
	return all
}

// declare builds Ginkgo's tree afresh. One ordered container keeps Ginkgo from shuffling or sorting the specs.
func declare(suites []Suite, hooks func()) {
	globals.Reset()
	ginkgo.Describe("", ginkgo.Ordered, ginkgo.ContinueOnFailure, func() {
		hooks()
		for _, s := range suites {
			ginkgo.Describe(s.Name, ginkgo.Label(s.Name), s.Specs)
		}
	})
}

func configure(focus string) (types.SuiteConfig, types.ReporterConfig) {
	suite, reporter := types.NewDefaultSuiteConfig(), types.NewDefaultReporterConfig()
	suite.Timeout, suite.FailOnEmpty, suite.RandomSeed, reporter.NoColor = forEver, true, 1, true
	if focus != "" {
		suite.FocusStrings = []string{"(?i)" + focus}
	}
	return suite, reporter
}

// Omitted lists the specs of the whole campaign that a choice of suites and a focus leave out. Focus is a regular expression.
func Omitted(all, picked []Suite, focus string) (omitted []evidence.Omission, err error) {
	if _, err := regexp.Compile(focus); err != nil {
		return nil, fmt.Errorf("--focus: %w", err)
	}
	focused, _ := configure(focus)
	asked, err := plan(picked, focused)
	if err != nil {
		return nil, err
	}
	whole, err := wholePlan(all)
	for _, s := range whole {
		if !slices.ContainsFunc(asked, func(a *evidence.Spec) bool { return a.Title() == s.Title() }) {
			omitted = append(omitted, evidence.Omission{Spec: s.Title(), Requirements: s.Requirements})
		}
	}
	return omitted, err
}

func wholePlan(all []Suite) ([]*evidence.Spec, error) {
	usual, _ := Select(all, nil) // With no names there is no error.
	unfocused, _ := configure("")
	return plan(usual, unfocused)
}

// Titles names the specs of the whole campaign.
func Titles(all []Suite) (titles []string, err error) {
	whole, err := wholePlan(all)
	for _, s := range whole {
		titles = append(titles, s.Title())
	}
	return titles, err
}

// plan lists the specs that would run, in order, each marked as not run.
func plan(suites []Suite, config types.SuiteConfig) (specs []*evidence.Spec, err error) {
	declare(suites, func() {})
	preview := ginkgo.PreviewSpecs(title, config)
	if preview.SuiteHasProgrammaticFocus {
		return nil, fmt.Errorf("a spec is focused with FIt or FDescribe, which would leave the others out")
	}
	requirements := Requirements(suites)
	for _, report := range preview.SpecReports {
		if report.LeafNodeType != types.NodeTypeIt || report.State == types.SpecStateSkipped {
			continue
		}
		spec := describe(report)
		if err := checkDeclarations(spec, requirements); err != nil {
			return nil, fmt.Errorf("%s: %w", report.LeafNodeLocation, err)
		}
		if slices.ContainsFunc(specs, func(s *evidence.Spec) bool { return s.Title() == spec.Title() }) {
			return nil, fmt.Errorf("%s: two specs are called %q", report.LeafNodeLocation, spec.Title())
		}
		specs = append(specs, spec)
	}
	if len(specs) == 0 {
		return nil, fmt.Errorf("no spec matches; egse list shows them")
	}
	return specs, nil
}

func describe(report types.SpecReport) *evidence.Spec {
	spec := &evidence.Spec{
		Suite: report.ContainerHierarchyTexts[1], Name: strings.Join(append(slices.Clone(report.ContainerHierarchyTexts[2:]), report.LeafNodeText), " "),
		Needs: hw.LSL, Outcome: evidence.NotRun, Reason: "the run ended before it",
		Assumes: []string{}, Steps: []evidence.Step{}, Measurements: []evidence.Measurement{},
	}
	if report.State == types.SpecStatePending {
		spec.Reason = "it is marked as pending"
	}
	for _, label := range report.Labels() {
		if id, ok := strings.CutPrefix(label, VerifiesLabel); ok {
			spec.Requirements = append(spec.Requirements, id)
		} else if id, ok := strings.CutPrefix(label, AssumesLabel); ok {
			spec.Assumes = append(spec.Assumes, id)
		} else if number, ok := strings.CutPrefix(label, RevisionLabel); ok {
			spec.Revision, _ = strconv.Atoi(number) // The label was made from a number.
		} else if name, ok := strings.CutPrefix(label, NeedsLabel); ok {
			var function hw.Functions
			_ = function.UnmarshalText([]byte(name)) // The label was made from a Functions.
			spec.Needs |= function
		}
	}
	return spec
}

func checkDeclarations(spec *evidence.Spec, requirements []fixtures.Requirement) error {
	if len(spec.Requirements) == 0 {
		return fmt.Errorf("spec %q verifies no requirement; add Verifies", spec.Name)
	}
	return checkIDs(requirements, spec.Requirements, spec.Assumes)
}

func checkIDs(known []fixtures.Requirement, requirements, assumptions []string) error {
	for _, id := range requirements {
		if !slices.ContainsFunc(known, func(r fixtures.Requirement) bool { return r.ID == id }) {
			return fmt.Errorf("unknown requirement %q", id)
		}
	}
	for _, id := range assumptions {
		if !slices.ContainsFunc(fixtures.Assumptions(), func(a fixtures.Assumption) bool { return a.ID == id }) {
			return fmt.Errorf("unknown assumption %q", id)
		}
	}
	return nil
}
