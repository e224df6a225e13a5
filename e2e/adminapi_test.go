package e2e

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/legacy"
	"golang.org/x/crypto/bcrypt"
)

// An apiClient holds every answer that it gets to the OpenAPI document.
type apiClient struct {
	*visitor
	token  string
	spec   *openapi3.T
	router routers.Router
	// untried are the operations that have not succeeded yet.
	untried map[string]bool
}

func (s *site) api(clientID string) *apiClient {
	s.Helper()
	c := &apiClient{token: s.app(clientID).token("grant_type", "client_credentials").ok().text("access_token"), untried: map[string]bool{}}
	c.visitor = s.visitor().with("Authorization", "Bearer "+c.token).with("Content-Type", "application/json")
	var err error
	c.spec, err = openapi3.NewLoader().LoadFromData([]byte(s.visitor().get("/api/v1/openapi.json").has(http.StatusOK).body))
	must(s, err)
	c.router, err = legacy.NewRouter(c.spec) // It validates the document.
	must(s, err)
	for _, path := range c.spec.Paths.Map() {
		for _, operation := range path.Operations() {
			c.untried[operation.OperationID] = true
		}
	}
	return c
}

func (c *apiClient) call(method, route, body string) reply {
	c.Helper()
	answer := c.send(method, "/api/v1"+route, body)
	// This router would take an escaped slash for a real one.
	request := httptest.NewRequest(method, c.url("/api/v1"+strings.ReplaceAll(route, "%2F", "_")), strings.NewReader(body))
	request.Header = c.header
	operation, params, err := c.router.FindRoute(request)
	must(c, err)
	options := &openapi3filter.Options{IncludeResponseStatus: true, AuthenticationFunc: openapi3filter.NoopAuthenticationFunc, SkipSettingDefaults: true}
	sent := &openapi3filter.RequestValidationInput{Request: request, PathParams: params, Route: operation, Options: options}
	if answer.status < http.StatusBadRequest {
		must(c, openapi3filter.ValidateRequest(c.Context(), sent))
		delete(c.untried, operation.Operation.OperationID)
	}
	must(c, openapi3filter.ValidateResponse(c.Context(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: sent, Status: answer.status, Header: answer.header, Body: io.NopCloser(strings.NewReader(answer.body)), Options: options,
	}))
	equal(c, "a challenge", answer.header.Get("WWW-Authenticate") != "", answer.status == http.StatusUnauthorized || answer.status == http.StatusForbidden)
	answer.lacks("$argon2").lacks("$2b$")
	if answer.status == http.StatusNoContent {
		return reply{page: answer}
	}
	return answer.reply()
}

// each returns one field of every item of a list, over all its pages.
func (c *apiClient) each(route, field string) string {
	c.Helper()
	var values []string
	for cursor := ""; ; {
		page := c.call("GET", route+cursor, "").ok()
		for _, item := range page.json["items"].([]any) {
			values = append(values, fmt.Sprint(item.(map[string]any)[field]))
		}
		if page.json["next"] == nil {
			return strings.Join(values, " ")
		}
		cursor = "&cursor=" + page.text("next")
	}
}

func TestTheOpenAPIDocumentHasTheServersRoutes(t *testing.T) {
	s := start(t, withAdmin, settings{"issuer": "http://ADDRESS/id"})
	c := s.api("reader")
	_, served := listedRoutes(t)
	served = append(served, "GET /openapi.json")
	var described []string
	for route, path := range c.spec.Paths.Map() {
		for method := range path.Operations() {
			described = append(described, method+" "+regexp.MustCompile(`\{\w+_id\}`).ReplaceAllString(route, "{part}"))
		}
	}
	equal(t, "routes", fmt.Sprint(slices.Sorted(slices.Values(described))), fmt.Sprint(slices.Sorted(slices.Values(served))))
	equal(t, "the server", c.spec.Servers[0].URL, s.url("/api/v1"))
	for route, status := range map[string]int{"/nowhere": http.StatusNotFound, "/users/x/unlock": http.StatusMethodNotAllowed} {
		equal(t, "the type of a "+fmt.Sprint(status), c.get("/api/v1"+route).has(status).header.Get("Content-Type"), "application/problem+json")
	}
}

func TestABackEndManagesAccountsThroughEveryOperation(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		c := s.api("writer")
		c.call("GET", "/openapi.json", "").ok()
		made := c.call("POST", "/users", `{"email": "Ann@Example.com", "name": "Ann Lee", "email_verified": true, "groups": ["ops"], "locale": "de", "password": "`+goodPassword+`"}`)
		made.has(http.StatusCreated)
		user := "/users/" + made.text("id")
		equal(s, "Location", made.header.Get("Location"), s.url("/api/v1"+user))
		equal(s, "what GET gives", c.call("GET", user, "").ok().body, made.body)
		equal(s, "what GET gives, sent back", c.call("PATCH", user, made.body).ok().body, made.body)

		hash, _ := bcrypt.GenerateFromPassword([]byte(goodPassword), bcrypt.MinCost)
		moved := c.call("POST", "/users", fmt.Sprintf(`{"id": "auth0|a/b", "email": %q, "password_hash": %q, "created_at": "2020-01-02T03:04:05Z"}`, bob, hash))
		equal(s, "the import's defaults", moved.text("email_verified")+" "+moved.text("created_at"), "false 2020-01-02T03:04:05Z")
		s.visitor().signIn(bob, goodPassword).says(unverified)
		c.call("PATCH", "/users/auth0%7Ca%2Fb", `{"email_verified": true}`).ok()
		s.signedIn(bob)

		invited := "/users/" + c.call("POST", "/users", `{"email": "`+carol+`", "created_at": "9999-12-31T23:59:59-23:00"}`).text("id")
		equal(s, "mails for a new account", s.sentMails(carol), 0)
		equal(s, "a mailed link", c.call("POST", invited+"/invite", "").ok().body, `{"mailed":true}`)
		s.visitor().get(s.mail(carol, "invited").link).submit("password", goodPassword).isAt("/dashboard")
		c.call("POST", invited+"/invite", "").has(http.StatusConflict)
		s.visitor().get(c.call("POST", invited+"/reset-password", `{"mail": false}`).text("link")).submit("password", newPassword).isAt("/dashboard")

		c.call("PATCH", user, `{"username": "Ann", "attributes": {"a": "1", "b": "2"}}`).ok()
		changed := c.call("PATCH", user, `{"name": null, "attributes": {"a": null}}`).ok()
		equal(s, "a merge", changed.text("name")+changed.text("username")+changed.text("attributes")+changed.text("groups"), "annmap[b:2][ops]")

		v, wiki := s.signedIn(ann), s.app("wiki")
		tokens := wiki.loginOffline(v)
		c.call("DELETE", user+"/apps/"+c.each(user+"/apps", "client_id"), "").has(http.StatusNoContent)
		equal(s, "a revoked app's token works", s.works(tokens), false)
		session := c.each(user+"/sessions", "id")
		c.call("DELETE", invited+"/sessions/"+session, "").has(http.StatusNotFound)
		c.call("DELETE", user+"/sessions/"+session, "").has(http.StatusNoContent)
		equal(s, "signed in", v.isSignedIn(), false)
		tokens = wiki.loginOffline(s.signedIn(ann))
		c.call("POST", user+"/sign-out", "").has(http.StatusNoContent)
		wiki.refresh(tokens).isInvalidGrant()

		s.exhaust("failures for address " + ann)
		equal(s, "throttles", c.each(user+"/throttles", "what"), "passwords")
		s.visitor().get(c.call("POST", user+"/unlock", "").text("link")).has(http.StatusOK)
		v = s.signedIn(ann)
		phone := v.addApp()
		v.addPasskey()
		c.call("GET", user+"/factors", "").lacks(phone.key)
		c.call("DELETE", user+"/factors/"+strings.Fields(c.each(user+"/factors", "id"))[0], "").has(http.StatusNoContent)
		equal(s, "factors", c.each(user+"/factors", "kind"), "recovery_codes passkey")
		c.call("DELETE", user+"/factors", "").has(http.StatusNoContent)
		v = s.signedIn(ann)

		linked := "/users/" + c.call("POST", "/users", `{"email": "`+dave+`", "identities": [{"upstream": "corp", "issuer": "https://sso.example", "subject": "1", "managed": true}]}`).text("id")
		identity := linked + "/identities/" + c.each(linked+"/identities", "id")
		c.call("DELETE", identity, "").has(http.StatusNoContent)
		c.call("POST", linked+"/reset-password", "").has(http.StatusForbidden)
		c.call("POST", linked+"/detach", "").has(http.StatusNoContent)
		c.call("POST", linked+"/detach", "").has(http.StatusConflict)
		equal(s, "a removed identity", c.each(linked+"/identities", "removed"), "true")
		c.call("POST", identity+"/forget", "").has(http.StatusNoContent)
		c.call("DELETE", identity, "").has(http.StatusNotFound)
		c.call("DELETE", linked, "").has(http.StatusNoContent)

		c.call("PUT", "/groups/a%2Fb/members"+strings.TrimPrefix(user, "/users"), "").has(http.StatusNoContent)
		c.call("PUT", "/groups/a%2Fb/members/auth0%7Ca%2Fb", "").has(http.StatusNoContent)
		equal(s, "members", c.call("PATCH", "/groups/a%2Fb", `{"name": "dev"}`).ok().text("members"), "2")
		c.call("DELETE", "/groups/dev/members/auth0%7Ca%2Fb", "").has(http.StatusNoContent)
		equal(s, "groups", c.each("/groups?limit=1", "name")+", "+c.each("/groups?limit=3", "members"), "admins dev editors ops, 0 1 0 1")
		equal(s, "a group's apps", c.call("GET", "/groups/ops", "").text("apps"), "[wiki]")
		c.call("DELETE", "/groups/dev", "").has(http.StatusNoContent)
		c.call("GET", "/groups/dev", "").has(http.StatusNotFound)

		for query, want := range map[string]string{"limit=1": ann + " " + bob + " " + carol, "email=ANN@example.com": ann, "email=an@example.com": "", "q=B": bob, "group=ops": ann} {
			equal(s, query, c.each("/users?"+query, "email"), want)
		}
		c.call("PATCH", user, `{"disabled": true}`).ok()
		equal(s, "signed in while disabled", v.isSignedIn(), false)
		c.call("DELETE", user, "").has(http.StatusNoContent)
		c.call("DELETE", user, "").has(http.StatusNotFound)
		equal(s, "the trail", c.each("/audit?limit=2&actor=client:writer&user="+ann, "event"),
			"user_deleted user_disabled user_updated mfa_reset factor_removed user_unlocked user_signed_out sign_out app_revoked user_updated user_updated user_created")
		equal(s, "operations that were not tried", fmt.Sprint(c.untried), "map[]")

		s.app("writer").revoke(c.token).ok()
		c.call("GET", "/users", "").has(http.StatusUnauthorized)
	}, withAdmin, onLocalhost)
}

func TestTheAPINamesTheFieldAtFault(t *testing.T) {
	s := start(t, withAdmin)
	s.addUser(ann, "--username", "ann")
	s.addUser(bob)
	c, user := s.api("writer"), "/users/"+s.userID(bob)
	before := s.dump("users", "events")
	for _, each := range []struct{ method, route, body, want string }{
		{"POST", "/users", `{}`, "400 email"},
		{"POST", "/users", `{"email": "ANN@example.com"}`, "409 email"},
		{"POST", "/users", `{"email": "c@example.com", "username": "Ann"}`, "409 username"},
		{"POST", "/users", `{"email": "c@example.com", "id": "` + s.userID(ann) + `"}`, "409 id"},
		{"POST", "/users", `{"email": "c@example.com", "id": "app"}`, "400 id"},
		{"POST", "/users", `{"email": "c@example.com", "banned": true}`, "400 banned"},
		{"POST", "/users", `{"Email": "c@example.com"}`, "400 Email"},
		{"POST", "/users", `{"email": "c@example.com", "disabled": true, "disabled": false}`, "400 disabled"},
		{"POST", "/users", `{"email": "c@example.com", "disabled": "yes"}`, "400 disabled"},
		{"POST", "/users", `{"email": "c@example.com", "name": "a\u0000b"}`, "400 name"},
		{"POST", "/users", `{"email": "c@example.com", "groups": "ops"}`, "400 groups"},
		{"POST", "/users", `{"email": "c@example.com", "password": ""}`, "400 password"},
		{"POST", "/users", `{"email": "c@example.com", "password": "password1234"}`, "400 password"},
		{"POST", "/users", `{"email": "c@example.com", "password_hash": "` + goodPassword + `"}`, "400 password_hash"},
		{"POST", "/users", `{"email": "c@example.com", "password_hash": "x", "password": "` + goodPassword + `"}`, "400 password_hash"},
		{"POST", "/users", `{"email": "c@example.com"} {}`, "400 "},
		{"POST", "/users", `[]`, "400 "},
		{"POST", "/users", "{\"email\": \"c@example.com\", \"name\": \"\xff\"}", "400 "},
		{"POST", "/users", strings.Repeat(" ", 65<<10) + "{}", "413 "},
		{"PATCH", user, `{"email": "` + ann + `"}`, "409 email"},
		{"PATCH", user, `{"name": "Bob", "username": "ann"}`, "409 username"},
		{"POST", "/users", `{"email": "c@example.com", "password_hash": ""}`, "400 password_hash"},
		{"POST", "/users", `{"email": "c@example.com", "id": ".."}`, "400 id"},
		{"PATCH", user, `{"groups": [null]}`, "400 groups"},
		{"PATCH", "/groups/gone", `{"name": "x"}`, "404 "},
		{"GET", "/audit?actor=%20", ``, "400 actor"},
		{"PATCH", user, `{"email": null}`, "400 email"},
		{"PATCH", user, `{"id": "other"}`, "400 id"},
		{"PATCH", user, `{"attributes": {"a b": "c"}}`, "400 attributes"},
		{"DELETE", user + "?dry_run=true", ``, "400 dry_run"},
		{"POST", user + "/sign-out", `{"all": true}`, "400 all"},
		{"GET", "/users/%00", ``, "404 "},
		{"GET", "/users?emial=x", ``, "400 emial"},
		{"GET", "/users?email=", ``, "400 email"},
		{"GET", "/users?email=ann", ``, "400 email"},
		{"GET", "/users?q=%ff", ``, "400 q"},
		{"GET", "/users?limit=501", ``, "400 limit"},
		{"GET", "/users?cursor=AAoA", ``, "400 cursor"},
		{"GET", "/groups?cursor=AA", ``, "400 cursor"},
		{"GET", "/audit?since=7d", ``, "400 since"},
	} {
		answer := c.call(each.method, each.route, each.body)
		answer.lacks(goodPassword)
		equal(t, fmt.Sprintf("%s %s %.80s", each.method, each.route, each.body), fmt.Sprint(answer.status, " ", answer.text("field")), each.want)
	}
	c.with("Content-Type", "text/plain")
	c.call("PATCH", user, `{}`).has(http.StatusUnsupportedMediaType)
	equal(t, "nothing was changed", s.dump("users", "events") == before, true)
}

func TestTheAPINeverChangesAnAdminOrWhoIsOne(t *testing.T) {
	s := start(t, withAdmin)
	s.addUser(boss, "--group", "admins", "--group", "leads")
	s.addUser(ann, "--group", "dev", "--group", "leads")
	c, annID := s.api("writer"), s.userID(ann)
	before := s.dump("users", "links", "events")
	_, routes := listedRoutes(t)
	for _, route := range routes {
		method, path, _ := strings.Cut(strings.NewReplacer("{id}", s.userID(boss), "{group}", "dev", "{part}", "x").Replace(route), " ")
		if method != "GET" && strings.Contains(route, "{id}") {
			c.call(method, path, "").has(http.StatusForbidden)
		}
	}
	for _, each := range [][3]string{
		{"POST", "/users", `{"email": "c@example.com", "groups": [" admins"]}`},
		{"PATCH", "/users/" + annID, `{"groups": ["admins\n"]}`},
		{"PUT", "/groups/admins/members/" + annID},
		{"PATCH", "/groups/dev", `{"name": "admins ", "merge": true}`},
		{"PATCH", "/groups/dev", `{"name": "editors"}`},
		{"PATCH", "/groups/admins", `{"name": "former"}`},
		{"PATCH", "/groups/leads", `{"name": "heads"}`},
		{"DELETE", "/groups/admins"},
		{"DELETE", "/groups/leads"},
	} {
		c.call(each[0], each[1], each[2]).has(http.StatusForbidden)
	}
	equal(t, "nothing was changed", s.dump("users", "links", "events") == before, true)
}

func TestATokenThatIsRevokedWhileItsBodyIsOnTheWayChangesNothing(t *testing.T) {
	s := start(t, withAdmin)
	c := s.api("writer")
	conn, err := net.Dial("tcp", s.address)
	must(t, err)
	defer conn.Close()
	post := &rawPost{c.visitor, conn.(*net.TCPConn), bufio.NewReader(conn), `{"email": "` + ann + `"}`}
	fmt.Fprintf(conn, "POST /api/v1/users HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer %s\r\nExpect: 100-continue\r\n"+
		"Content-Type: application/json\r\nContent-Length: %d\r\n\r\n", c.token, len(post.body))
	equal(t, "the handler is reading", post.answer(), "100 ")
	s.app("writer").revoke(c.token).ok()
	equal(t, "the answer", post.finish().answer(), "401 ")
	equal(t, "accounts", s.count("users"), 0)
}

func TestALinkThatWasHandedOutWorksOnlyWhileItsHolderCouldGetAnother(t *testing.T) {
	s := start(t, withAdmin)
	admin, c := s.newAdmin(boss), s.api("writer")
	s.addUser(ann)
	s.run("user", "add", bob)
	byPage := func(email string) string {
		return admin.post(s.pageOf(email)+"/reset-password", "link", "yes").codeElements()[0]
	}
	byAPI := func(email string) string {
		return c.call("POST", "/users/"+s.userID(email)+"/reset-password", `{"mail": false}`).text("link")
	}

	s.visitor().get(byAPI(bob)).submit("password", newPassword).isAt("/dashboard")
	s.mail(bob, "password")
	forms := []*page{s.visitor().get(byPage(ann)), s.visitor().get(byAPI(ann))}
	s.run("user", "update", ann, "--add-group", "admins")
	for _, form := range forms {
		form.submit("password", newPassword).has(http.StatusGone)
	}

	invitation := admin.get("/admin/invite").press("Get the link", "email", carol, "groups", "admins").codeElements()[0]
	reset := byPage(bob)
	s.visitor().get(invitation).has(http.StatusOK)
	s.run("user", "disable", boss)
	s.visitor().get(invitation).has(http.StatusGone)
	s.visitor().get(reset).has(http.StatusGone)
}
