package login

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"lintel/internal/lang"
	"lintel/internal/web"
	"lintel/templates"
)

// audience tells the renderer whom it is writing for.
type audience struct{ *Pages }

func (a audience) Language(r *http.Request) *lang.Language {
	if len(a.cfg.Languages) == 1 {
		return a.cfg.Languages[0]
	}
	// If the session cannot be read, the page that says so is still to be shown.
	if session, _ := a.Session(r); session != nil {
		if chosen := a.cfg.Languages.Match(session.User.Locale); chosen != nil {
			return chosen
		}
	}
	return a.languageOfRequest(r)
}

// Route is the request's own. One that cannot be sent again leads back to its form.
func (a audience) Route(r *http.Request) string {
	switch route := strings.TrimPrefix(r.URL.Path, a.cfg.Issuer.Base); {
	case strings.HasPrefix(route, "/sign-in/with/"):
		return a.backToSignIn(r)
	case r.Method != http.MethodPost:
		return web.Route(r, a.cfg.Issuer.Base)
	case slices.Contains([]string{"/sign-in", "/sign-in/passkey", "/verify-email/resend", "/language"}, route):
		return a.backToSignIn(r)
	case route == "/oauth2/consent":
		return "/oauth2/authorize?" + r.PostForm.Get("request")
	case route == "/oauth2/logout/confirm":
		return "/oauth2/logout?" + r.PostForm.Get("request")
	case route == "/device" && r.PostForm.Has("decision"):
		return templates.Home
	default:
		kept := url.Values{}
		for _, name := range []string{"next", "token", "id"} {
			if value := r.PostForm.Get(name); value != "" {
				kept.Set(name, value)
			}
		}
		return strings.TrimSuffix(route, "/passkey") + "?" + kept.Encode()
	}
}

func (a audience) backToSignIn(r *http.Request) string {
	next, prompt := safeNext(nextOf(r)), ""
	// Whoever is signing in beside a session may be someone else, and must not be sent into an app with it.
	if a.cookies.get(r, sessionCookie) != "" && !strings.HasPrefix(next, templates.Home) {
		prompt = "select_account"
	}
	return signInRoute(next, prompt)
}
