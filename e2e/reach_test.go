package e2e

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/go-ldap/ldap/v3"

	"lintel/internal/testenv"
)

// A holder has come in one way, and taken all that it gives.
type holder struct {
	*visitor
	way, email string
	wiki       *surfer
	robot      *agent
	app, agent reply
}

// left lists what still works. A token counts twice, since its refresh is checked apart.
func (h *holder) left() string {
	refreshes := func(a *app, tokens *reply) bool {
		next := a.refresh(*tokens)
		if next.status == http.StatusOK {
			*tokens = next
		}
		return next.status == http.StatusOK
	}
	var left []string
	for _, thing := range []struct {
		name  string
		works bool
	}{
		{"session", h.isSignedIn()},
		{"token", h.works(h.app)}, {"refresh", refreshes(h.site.app("app"), &h.app)},
		{"cookie", h.wiki.fetches(wikiURL+"/").status == http.StatusOK},
		{"agent", h.isActive(h.agent)}, {"agent-refresh", refreshes(h.robot.app, &h.agent)},
		{"admin", strings.Contains(h.stepwise().get("/admin").body, "Overview")},
	} {
		if thing.works {
			left = append(left, thing.name)
		}
	}
	return strings.Join(left, " ")
}

// A company has every way in, and everything that a way can give. The group ops opens all of it.
type company struct {
	*site
	corp      *fake
	directory *slapd
	usual     settings
}

const everything = "session token refresh cookie agent agent-refresh admin"

var waysIn = [...]string{"password", "passkey", "link", "passwordless link", "upstream", "directory"}

func newCompany(s *site, people int) company {
	var entries, members []string
	for i := range people {
		uid := fmt.Sprint("directory", i)
		entries, members = append(entries, userEntry(uid, "mail: "+uid+"@staff.example")), append(members, "member: "+dnOf(uid))
	}
	c := company{site: s, corp: newFake(s.T), directory: startSlapd(s.T, append(entries, groupEntry("platform", "groups", members...))...)}
	c.usual = settings{
		"trusted_proxies": "[127.0.0.1]", "require_mfa": "false", "admin": "{groups: [ops]}", "outside_clients": "{registration: true}",
		"apis":         `[{url: "` + toolsAPI + `", allowed_groups: [ops]}]`,
		"sign_in_with": c.corp.entry("corp", "trust_email: true, recheck: 1s, groups: {platform: ops}"),
		"ldap":         c.directory.settings("domains: staff.example, recheck: 1s, bind_timeout: 10s, groups: {platform: ops}")["ldap"],
		"clients": fmt.Sprintf(`
  - {id: server, secret: %q, introspects: [%q]}
  - {id: app, secret: %[1]q, redirect_uris: [%[3]s], allowed_groups: [ops]}
  - {id: wiki, url: %q, forward_auth: true, allowed_groups: [ops]}`, appSecret, toolsAPI, callback, wikiURL),
	}
	s.configure(onLocalhost, c.usual)
	s.start()
	return c
}

// comeIn makes an account, and signs it in. If it is linked, its group is the provider's to give, whichever way it comes in.
func (c company) comeIn(way, email string, linked bool) *visitor {
	v, there := c.visitor(), person(email, email, "groups", []string{"platform"})
	switch way {
	case "upstream":
		return c.corp.signIn(v, there).by
	case "directory":
		return v.signIn(email, directoryPassword).by
	}
	if linked {
		c.addUser(email)
		c.corp.signIn(c.visitor(), there)
	} else {
		c.addUser(email, "--group", "ops")
	}
	switch way {
	case "passkey":
		return c.signedIn(email).addPasskey().alone().by
	case "link":
		return v.get(c.resetLink(email)).submit("password", newPassword).by
	case "passwordless link":
		c.reload(settings{"passwords": "{enabled: false}"})
		defer c.reload(settings{"passwords": "{enabled: true}"})
		v.get(c.resetLink(email)).submit()
		v.addPasskey() // Until then, it opens nothing.
		return v
	}
	return c.signedIn(email)
}

func (s *site) resetLink(email string) string {
	return linkInMail.FindString(s.run("user", "reset-password", email, "--print"))
}

func (c company) holder(way string, number int, linked, oneFactor bool) *holder {
	h := &holder{way: way, email: fmt.Sprint(strings.Fields(way)[0], number, "@example.com"), wiki: c.surfer(), robot: c.registered()}
	if way == "directory" {
		h.email = fmt.Sprint(way, number, "@staff.example")
	}
	h.visitor = c.comeIn(way, h.email, linked)
	want := everything
	switch {
	case way == "passkey", way == "passwordless link":
	case oneFactor:
		want = strings.TrimSuffix(everything, " admin")
	default:
		h.addApp()
	}
	h.wiki.client.Jar = h.client.Jar
	h.wiki.get(wikiURL + "/").reachedApp(wikiURL + "/")
	h.app, h.agent = c.app("app").loginOffline(h.visitor), h.robot.connects(h.visitor)
	equal(c, way+", at first", h.left(), want)
	return h
}

func (h *holder) dn() string {
	uid, _, _ := strings.Cut(h.email, "@")
	return dnOf(uid)
}

func (c company) leaveGroup(h *holder) {
	switch h.way {
	case "upstream":
		c.corp.change(func() { c.corp.users[h.email] = person(h.email, h.email, "groups", []string{"other"}) })
	case "directory":
		request := ldap.NewModifyRequest("cn=platform,ou=groups,"+baseDN, nil)
		request.Delete("member", []string{h.dn()})
		c.directory.asRoot(func(conn *ldap.Conn) error { return conn.Modify(request) })
	default:
		c.run("user", "update", h.email, "--remove-group", "ops")
	}
}

func (c company) removeUpstream(h *holder) {
	if h.way == "directory" {
		c.directory.asRoot(func(conn *ldap.Conn) error { return conn.Del(ldap.NewDelRequest(h.dn(), nil)) })
	} else {
		c.corp.change(func() { delete(c.corp.users, h.email) })
	}
}

func (c company) resetPassword(h *holder) {
	if h.way == "directory" { // It owns the password, and Lintel cannot see it change.
		c.fails("kept in", "user", "reset-password", h.email)
	} else {
		c.visitor().get(c.resetLink(h.email)).submit("password", "quartz meadow anchor violin")
	}
}

// docs/security.md has this table for people.
func TestEveryRevocationReachesAllThatEveryWayInGave(t *testing.T) {
	const none, session, all = "", "session", everything
	command := func(name string) func(company, *holder) {
		return func(c company, h *holder) { c.run("user", name, h.email) }
	}
	rows := []struct {
		name              string
		linked, oneFactor bool
		// One of these is what happens. An empty value removes its key from the config.
		toEach func(company, *holder)
		config settings
		// atRecheck is set if Lintel has to ask before it knows.
		atRecheck bool
		left      [len(waysIn)]string
	}{
		{name: "disabling", toEach: command("disable"), left: [...]string{none, none, none, none, none, none}},
		{name: "leaving the group", toEach: company.leaveGroup, atRecheck: true, left: [...]string{session, session, session, session, session, session}},
		{name: "require_mfa", oneFactor: true, config: settings{"require_mfa": "true"}, left: [...]string{session, all, session, all, session, session}},
		{name: "a password reset", toEach: company.resetPassword, left: [...]string{none, none, none, none, none, all}},
		{name: "a reset of the factors", toEach: command("reset-mfa"), left: [...]string{none, none, none, none, none, none}},
		{name: "removal upstream", linked: true, toEach: company.removeUpstream, atRecheck: true, left: [...]string{session, session, session, session, none, none}},
		{name: "removing the providers from the config", linked: true, config: settings{"sign_in_with": "", "ldap": ""}, left: [...]string{session, session, session, session, none, none}},
		{
			name:   "removing the apps from the config",
			config: settings{"admin": "", "apis": "", "outside_clients": "", "clients": fmt.Sprintf("[{id: server, secret: %q, introspects: [%q]}]", appSecret, toolsAPI)},
			left:   [...]string{session, session, session, session, session, session},
		},
	}
	eachDatabase(t, func(s *site) {
		c := newCompany(s, len(rows))
		for number, row := range rows {
			var holders []*holder
			for _, way := range waysIn {
				holders = append(holders, c.holder(way, number, row.linked, row.oneFactor))
			}
			if row.config != nil {
				maps.Copy(c.settings, row.config)
				maps.DeleteFunc(c.settings, func(_, yaml string) bool { return yaml == "" })
				c.reload()
			} else {
				for _, h := range holders {
					row.toEach(c, h)
				}
			}
			for i, h := range holders {
				if row.atRecheck && (row.linked || h.way == "upstream" || h.way == "directory") {
					testenv.Eventually(s, "a recheck after "+row.name, func() bool { return !h.works(h.app) })
				}
				equal(s, h.way+", after "+row.name, h.left(), row.left[i])
			}
			c.sql("DELETE FROM identities") // Or their rechecks would go on.
			c.reload(c.usual)
		}
	})
}

func TestTakingAResourceFromAClientStopsItsTokens(t *testing.T) {
	s := start(t, withAPIs(""))
	caller := s.app("caller")
	users, own := caller.login(s.newUser(ann), "scope", "openid offline_access", "resource", theAPI), caller.token("grant_type", "client_credentials", "resource", theAPI)
	active := func() (all string) {
		for _, token := range []string{users.text("access_token"), users.text("refresh_token"), own.text("access_token")} {
			all += caller.introspect(token).text("active") + " "
		}
		return all
	}
	equal(t, "before", active(), "true true true ")
	s.reload(settings{"clients": strings.Replace(s.settings["clients"], "'"+theAPI+"', ", "", 1)})
	equal(t, "after", active(), "false false false ")
}

func TestALinkWithNoPasswordsOpensNoAdminPageUntilAWayInIsAdded(t *testing.T) {
	s := start(t, onLocalhost, withAdmin)
	phone := s.newUser(boss, "--group", "admins").addApp()
	s.reload(settings{"passwords": "{enabled: false}"})
	v := s.visitor()
	v.get(s.resetLink(boss)).submit().submit("code", phone.code())
	v.get("/admin").says("Your link is used up")
	v.addPasskey()
	v.get("/admin").says("Overview")
}

func TestSigningInAgainDoesNotFreeASessionOfItsProvider(t *testing.T) {
	s, f := startWithFake(t, "trust_email: true")
	own := s.newUser(ann)
	mixed := f.signIn(s.visitor(), person("u1", ann)).by
	mixed.signIn(ann, goodPassword).isAt("/dashboard")
	s.reload(settings{"sign_in_with": "[]"})
	equal(t, "the session that began there", mixed.isSignedIn(), false)
	equal(t, "another", own.isSignedIn(), true)
}

func TestAProvidersRemovalDoesNotWaitForTheChores(t *testing.T) {
	for _, when := range []string{"after a sign-in", "during a sign-in"} {
		t.Run(when, func(t *testing.T) {
			s, f := startWithFake(t, "trust_email: true")
			// The failures show who is trying: the chores log theirs in other words.
			s.sql("CREATE TRIGGER broken BEFORE INSERT ON events WHEN NEW.kind = 'identity_lapsed' BEGIN SELECT RAISE(FAIL, 'the disk is gone'); END")
			remove := sync.OnceFunc(func() { s.reload(settings{"sign_in_with": "[]"}) })
			if when == "during a sign-in" {
				f.accepts = func(*http.Request) bool { remove(); return true }
			}
			v := f.signIn(s.visitor(), person("u1", ann)).by
			remove()
			testenv.Eventually(s, "a second try", func() bool { return strings.Count(s.log.String(), "could not be kept in step") > 1 })
			s.sql("DROP TRIGGER broken")
			testenv.Eventually(s, "the session to end", func() bool { return !v.isSignedIn() })
		})
	}
}

func TestARefreshTokenIsActiveWhileAnyOfItsAPIsAdmitsTheUser(t *testing.T) {
	s := start(t, withAPIs(""))
	caller, v := s.app("caller"), s.newUser(ann)
	code := v.get(caller.authorizeURL("scope", "openid offline_access", "resource", theAPI) + "&resource=" + url.QueryEscape(otherAPI)).code()
	token := caller.redeem(code, "resource", theAPI).ok().text("refresh_token")
	barred := func(api string) string { return "{url: '" + api + "', allowed_groups: [others]}, " }
	s.reload(settings{"apis": "[" + barred(theAPI) + barred(otherAPI) + "]"})
	equal(t, "barred from both", caller.introspect(token).text("active"), "false")
	s.reload(settings{"apis": "[" + barred(theAPI) + "]"})
	equal(t, "barred from one", caller.introspect(token).text("active"), "true")
	caller.token("grant_type", "refresh_token", "refresh_token", token, "resource", otherAPI).ok()
}
