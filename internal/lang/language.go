package lang

import (
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	i18ntemplate "github.com/nicksnyder/go-i18n/v2/i18n/template"
	"golang.org/x/text/language"
)

// A Language says messages as one config has them.
type Language struct {
	// Tag is its BCP 47 name, such as pt-BR.
	Tag    string
	parsed language.Tag
	brand  string
	// own are the admin's, which win over those that are built in.
	own messages

	// Nothing is parsed before it is first said, so that a start does not wait for it.
	loading   sync.Once
	localizer *i18n.Localizer
}

// English is the language as it is built in.
var English = &Language{Tag: "en", parsed: language.English}

// New returns a language that has only the built-in messages. Those that it lacks are in English.
func New(tag, brand string) (*Language, error) {
	parsed, err := language.Parse(tag)
	if err != nil || i18n.NewBundle(parsed).AddMessages(parsed) != nil {
		return nil, errors.New("is not a language tag with plural rules in CLDR, such as de or pt-BR")
	}
	return &Language{Tag: parsed.String(), parsed: parsed, brand: brand, own: messages{}}, nil
}

// Name is what the language calls itself.
func (l *Language) Name() string {
	if own := l.own[nameID]; own != nil {
		return own.Other
	}
	return cmp.Or(builtInName(l.Tag), l.Tag)
}

// IsRightToLeft reports whether its script runs that way.
func (l *Language) IsRightToLeft() bool {
	script, _ := l.parsed.Script()
	return slices.Contains([]string{"Arab", "Hebr", "Thaa", "Syrc", "Nkoo", "Adlm"}, script.String())
}

func (l *Language) load() {
	all := maps.Clone(builtIn(English.Tag))
	maps.Copy(all, builtIn(l.Tag))
	maps.Copy(all, l.own)
	bundle := i18n.NewBundle(l.parsed)
	bundle.MustAddMessages(l.parsed, slices.Collect(maps.Values(all))...) // New has seen that the tag has rules.
	l.localizer = i18n.NewLocalizer(bundle, l.Tag)
}

// pattern returns a text with its placeholders still in it.
func (l *Language) pattern(t Text) string {
	if t.IsZero() {
		return ""
	} else if t.IsVerbatim() {
		return "{text}"
	}
	l.loading.Do(l.load)
	count, _ := t.value("count")
	// A plural form that is missing gives an error, but also the form "other".
	pattern, _ := l.localizer.Localize(&i18n.LocalizeConfig{MessageID: t.id, PluralCount: count, TemplateParser: i18ntemplate.IdentityParser{}})
	return cmp.Or(pattern, t.id)
}

var (
	placeholder = regexp.MustCompile(`\{\w+\}`)
	bracketed   = regexp.MustCompile(`\[([^\]]*)\]`)
)

// Say returns a text as plain characters.
func (l *Language) Say(t Text) string { return l.fill(l.pattern(t), t, asIs) }

func asIs(text string) string { return text }

// HTML returns a text for a page. A value of type template.HTML stays as it is. With
// a value named href, the words in [brackets] are a link to it.
func (l *Language) HTML(t Text) template.HTML {
	pattern := template.HTMLEscapeString(l.pattern(t))
	if _, links := t.value("href"); links {
		pattern = bracketed.ReplaceAllString(pattern, `<a href="{href}">$1</a>`)
	}
	return template.HTML(l.fill(pattern, t, template.HTMLEscapeString)) //nolint:gosec // Every part was escaped.
}

// A Paragraph is part of a mail.
type Paragraph struct {
	Text string
	// Button is set if the text was in [brackets], and labels the mail's link.
	Button bool
}

// Paragraphs splits a text before its values are filled in, so that no value can add one.
func (l *Language) Paragraphs(t Text) (paragraphs []Paragraph) {
	for _, p := range split(l.pattern(t)) {
		paragraphs = append(paragraphs, Paragraph{l.fill(p.Text, t, asIs), p.Button})
	}
	return paragraphs
}

func split(pattern string) (paragraphs []Paragraph) {
	for part := range strings.SplitSeq(strings.TrimSpace(pattern), "\n\n") {
		label, isButton := strings.CutPrefix(strings.TrimSpace(part), "[")
		if isButton {
			label = strings.TrimSuffix(label, "]")
		}
		paragraphs = append(paragraphs, Paragraph{label, isButton})
	}
	return paragraphs
}

// fill reads a pattern once, so a value that looks like a placeholder stays as it is.
func (l *Language) fill(pattern string, t Text, escape func(string) string) string {
	return placeholder.ReplaceAllStringFunc(pattern, func(found string) string {
		name := found[1 : len(found)-1]
		value, given := t.value(name)
		if !given && name == brandValue {
			value = l.brand
		}
		switch value := value.(type) {
		case Text:
			return escape(l.Say(value))
		case template.HTML:
			return l.isolated(string(value))
		case string:
			if name == "href" || name == "url" || t.IsVerbatim() { // No mark may become part of a link.
				return escape(value)
			}
			return l.isolated(escape(value))
		}
		return fmt.Sprint(value)
	})
}

// isolated keeps a name or an address from being reordered with the right-to-left words around it.
func (l *Language) isolated(value string) string {
	if l.IsRightToLeft() {
		return "\u2068" + value + "\u2069"
	}
	return value
}
