package provider

import (
	"cmp"
	"context"
	"net/http"
	"net/url"

	"github.com/ory/fosite"

	"lintel/internal/account"
	"lintel/internal/config"
	"lintel/internal/web"
	"lintel/storage"
	"lintel/templates"
)

// A decision is the user's answer on the consent page.
type decision struct {
	denied bool
	// allowedIn is the session that was shown the page. If another tab has
	// switched accounts since, the answer does not count for the new one.
	allowedIn string
}

// Decide takes the consent form, and runs its request again with the answer.
func (p *Provider) Decide(w http.ResponseWriter, r *http.Request) error {
	form, err := web.ReadForm(w, r)
	if err != nil {
		return err
	}
	return p.authorize(w, r, form.Get("request"), decisionIn(form))
}

func decisionIn(form url.Values) decision {
	return decision{denied: form.Get("decision") != "allow", allowedIn: form.Get("session")}
}

func (a *authorization) needsConsent(ctx context.Context, session *storage.Session) (bool, error) {
	if a.prompts.Has("consent") || !a.client.Consent {
		return a.prompts.Has("consent"), nil
	}
	earlier, err := storage.Optional(a.store.Connection(ctx, session.UserID, a.client.ID))
	return earlier == nil || !earlier.Consented || len(a.granted.Without(earlier.Scopes...)) > 0, err
}

// question is the data of the pages that ask about an app.
type question struct {
	Session *storage.Session
	// The form carries the app's Request, or a device's UserCode.
	Request, UserCode string
	Permissions       []string
	SwitchAccount     string
}

var permissions = map[string]string{
	scopeOpenID:  "Know that it is you who signs in",
	scopeEmail:   "See your email address",
	scopeProfile: "See your name and username",
	scopeGroups:  "See which groups you are in",
	scopeOffline: "Keep this access while you are away",
}

func inPlainWords(scopes, resources storage.List) (plain []string) {
	for _, scope := range scopes {
		plain = append(plain, cmp.Or(permissions[scope], "Act for you with the permission “"+scope+"”"))
	}
	for _, resource := range resources {
		plain = append(plain, "Use "+resource+" in your name")
	}
	return plain
}

func (a *authorization) ask(w http.ResponseWriter, status int, page string, session *storage.Session) error {
	data := question{Session: session, Request: a.carried(), Permissions: inPlainWords(a.granted, orDefault(a.client, a.resources))}
	next, err := a.next()
	if err != nil {
		return err
	}
	data.SwitchAccount = a.signInURL("/sign-in", next, "select_account", "")
	return a.render.Render(w, status, page, templates.Page{App: a.client, Data: data})
}

func (a *authorization) askForConsent(w http.ResponseWriter, session *storage.Session) error {
	if a.prompts.Has("none") {
		return fosite.ErrConsentRequired.WithHint("The user has to agree, and prompt=none forbids asking.")
	}
	return a.ask(w, http.StatusOK, "consent", session)
}

// turnAway answers a user who is in none of the client's groups.
func (a *authorization) turnAway(w http.ResponseWriter, r *http.Request, session *storage.Session) error {
	if err := a.recordRefusal(r, session, a.client); err != nil {
		return err
	}
	if a.prompts.Has("none") {
		return fosite.ErrAccessDenied.WithHint("The user is in none of the client's allowed_groups.")
	}
	return a.ask(w, http.StatusForbidden, "not-allowed", session)
}

func (p *Provider) recordRefusal(r *http.Request, session *storage.Session, client *config.Client) error {
	return p.store.Write(r.Context(), func(ctx context.Context, tx *storage.Tx) error {
		event := account.AppEvent("app_refused", session, client.ID)
		event.Detail = "not in allowed_groups"
		return p.accounts.Record(ctx, tx, p.browsers.Visitor(r), event)
	})
}
