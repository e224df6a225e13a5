package login

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	"github.com/gorilla/sessions"

	"lintel/internal/account"
	"lintel/internal/lang"
	"lintel/internal/opaque"
	"lintel/internal/web"
)

const (
	sessionCookie = "lintel_session"
	// browserCookie tells a browser from others across sessions. On its own it
	// lets no one in.
	browserCookie   = "lintel_browser"
	browserLifetime = 365 * 24 * time.Hour
	// These two hold the tickets of steps that are under way.
	secondStepCookie = "lintel_second_step"
	totpCookie       = "lintel_totp"
)

// cookies gives every cookie the same protections.
type cookies struct{ secure bool }

// name adds, under https, the prefix that stops a sibling host from planting the cookie.
func (c cookies) name(name string) string {
	if c.secure {
		return "__Host-" + name
	}
	return name
}

func (c cookies) options(lifetime time.Duration) *sessions.Options {
	// Lax, because users arrive by a redirect from the app's site.
	return &sessions.Options{Path: "/", MaxAge: int(lifetime.Seconds()), Secure: c.secure, HttpOnly: true, SameSite: http.SameSiteLaxMode}
}

func (c cookies) get(r *http.Request, name string) string {
	cookie, err := r.Cookie(c.name(name))
	if err != nil {
		return ""
	}
	return cookie.Value
}

func (c cookies) set(w http.ResponseWriter, name, value string, lifetime time.Duration) {
	http.SetCookie(w, sessions.NewCookie(c.name(name), value, c.options(lifetime)))
}

func (c cookies) drop(w http.ResponseWriter, r *http.Request, name string) {
	if c.get(r, name) != "" {
		c.set(w, name, "", -time.Second)
	}
}

// Visitor describes where a request came from. A browser with no cookie gets a
// value, which it keeps only if remember is called.
func (p *Pages) Visitor(r *http.Request) account.Visitor {
	v := account.Visitor{IP: web.ClientIP(r, p.cfg.TrustedProxies), UserAgent: web.Clip(r.UserAgent(), 300), Browser: p.cookies.get(r, browserCookie)}
	v.Sent, _ = r.Context().Value(submissionKey{}).(account.Submission)
	v.Language = func() *lang.Language { return p.languageOfRequest(r) }
	if choice, unsaved := strings.CutSuffix(p.cookies.get(r, languageCookie), unsavedMark); unsaved {
		v.Choice = cmp.Or(p.cfg.Languages.Match(choice), new(lang.Language)).Tag
	}
	if v.Browser == "" {
		v.Browser = opaque.Token()
	}
	return v
}

func (p *Pages) remember(w http.ResponseWriter, v account.Visitor) {
	p.cookies.set(w, browserCookie, v.Browser, browserLifetime)
}
