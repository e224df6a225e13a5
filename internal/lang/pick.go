package lang

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/language"
)

// maxWishes bounds the bytes that are read of a list of languages.
const maxWishes = 200

// Languages are those that a config offers. The first is for whoever asks for none of them.
type Languages []*Language

// AreJustEnglish reports whether no one can be spoken to in any other.
func (ls Languages) AreJustEnglish() bool { return len(ls) == 1 && ls[0].Tag == English.Tag }

// Pick returns the best language for the first of these that has one. Each is a tag,
// a ui_locales or an Accept-Language.
func (ls Languages) Pick(wishes ...string) *Language {
	for _, wish := range wishes {
		if l := ls.Match(wish); l != nil {
			return l
		}
	}
	if len(ls) == 0 {
		return English
	}
	return ls[0]
}

// Match is Pick for one, and is nil if it names no language that is offered.
func (ls Languages) Match(wish string) *Language {
	for _, wanted := range tagsIn(wish[:min(len(wish), maxWishes)]) {
		if best := slices.MaxFunc(ls, func(a, b *Language) int { return a.likeness(wanted) - b.likeness(wanted) }); best.likeness(wanted) > 0 {
			return best
		}
	}
	return nil
}

var beforeWeight = regexp.MustCompile(`\s*;\s*`)

// tagsIn passes over an entry that it cannot read, where x/text would drop the whole list.
func tagsIn(wish string) (tags []language.Tag) {
	weights := map[language.Tag]float32{}
	for _, entry := range strings.FieldsFunc(beforeWeight.ReplaceAllString(wish, ";"), func(r rune) bool { return r == ',' || r == ' ' }) {
		if tag, weight, err := language.ParseAcceptLanguage(entry); err == nil && len(tag) == 1 {
			tags, weights[tag[0]] = append(tags, tag[0]), weight[0]
		}
	}
	slices.SortStableFunc(tags, func(a, b language.Tag) int { return cmp.Compare(weights[b], weights[a]) })
	return tags
}

// likeness is 0 for another language, and rises with the same script and region. The matcher
// of x/text would also offer a neighbour's language, before the user's next wish.
func (l *Language) likeness(wanted language.Tag) int {
	ownBase, _, ownRegion := l.parsed.Raw()
	base, _, region := wanted.Raw()
	ownScript, _ := l.parsed.Script()
	script, _ := wanted.Script()
	switch {
	case base != ownBase:
		return 0
	case script != ownScript:
		return 1
	case region != ownRegion:
		return 2
	}
	return 3
}

// Canonical returns a tag as Lintel spells it, or "" if it is none.
func Canonical(tag string) string {
	if parsed, err := language.Parse(tag); err == nil && len(tag) <= 35 && !parsed.IsRoot() {
		return parsed.String()
	}
	return ""
}
