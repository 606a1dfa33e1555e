"""Three people take one downgrade from a draft to its release, each in a browser of their own."""

from contextlib import ExitStack

from playwright.sync_api import expect

from tests.console.browsing import click, visiting
from tests.console.reader import Console
from tests.console.test_accessibility import violations


def test_three_users_play_a_case_through(browser, demo, clock):
    with ExitStack() as stack:
        lead, member, chair = (
            stack.enter_context(visiting(browser, demo, token=demo.users.issue_token(name).token))
            for name in ("analyst-1", "analyst-2", "analyst-3")
        )
        lead.goto("/ratings/thimble.acra-national")
        click(lead, "Revise")
        lead.get_by_label("Grade", exact=True).select_option("A-(RU)")
        lead.get_by_label("Rationale").fill("Loan losses have doubled.")
        click(lead, "Put to committee", "button")
        click(lead, "Add the issuer's 3 bonds", "button")
        expect(lead.locator("#obstacles")).to_contain_text("lacks: sources; information quality")
        click(lead, "Title, team and disclosures")
        lead.get_by_label("Headline").fill("Thimble Bank and its bonds downgraded")
        lead.get_by_label("Information quality").fill("Satisfactory.")
        click(lead, "Suggest the sources and the sensitivity", "button")
        click(lead, "Save the changes", "button")

        member.goto("/ratings/thimble.acra-national")
        expect(member.get_by_text("It is in the case")).to_have_count(0)
        click(lead, "Submit to a committee")
        lead.get_by_label("Chair").select_option("analyst-3")
        lead.get_by_label("analyst-2", exact=True).check()
        found = violations(lead)
        click(lead, "Submit to a committee", "button")

        for voter, vote, reason in (
            (member, "against", "One loan."),
            (lead, "for", ""),
            (chair, "for", ""),
        ):
            voter.goto("/")
            click(voter, "Read and vote: Thimble Bank: rating action")
            expect(voter.locator("#action-1")).to_contain_text("A(RU) to A-(RU), 1 notch down")
            voter.get_by_label("Vote", exact=True).select_option(vote)
            voter.get_by_label("Reason").fill(reason)
            found += violations(voter) if voter is member else []
            click(voter, "Cast my vote", "button")
        click(chair, "Close the vote")
        chair.get_by_label("Minutes").fill("The majority expects more losses.")
        click(chair, "Close the vote", "button")

        lead.reload()
        click(lead, "Notify the entity")
        lead.get_by_label("Recipients").fill("Its treasurer")
        click(lead, "Record the notice", "button")
        expect(lead.locator("#timing dd")).to_have_text("2026-06-16 15:01 UTC")
        found += violations(lead)
        click(lead, "Publish")
        click(lead, "Publish now", "button")
        expect(lead.get_by_role("alert")).to_contain_text("issuer-notice")
        assert demo.ratings.get("thimble").grade == "A(RU)"

        click(lead, "Cancel")
        click(lead, "Schedule")
        lead.get_by_label("Publish at").fill("2026-06-16T16:00")
        click(lead, "Schedule", "button")
        clock.advance(hours=25)
        demo.deadlines.sweep()
        member.goto("/")  # a day later, the session has ended
        member.get_by_label("API token").fill(demo.users.issue_token("analyst-2").token)
        click(member, "Sign in", "button")
        member.goto("/releases")
        click(member, "Thimble Bank and its bonds downgraded")
        expect(member.locator("article h3")).to_have_count(4)
    assert [demo.ratings.get(id).grade for id in ("thimble", "thimble-01")] == ["A-(RU)"] * 2
    assert not found, "\n".join(found)


def test_a_visitor_to_the_demo_takes_each_users_part(demo):
    with Console(demo) as console:
        cases = console.user("admin").open("/cases")
        assert "You are in no open case." in cases.text
        (bar,) = cases.tree.xpath("//form[@class='demo-bar']")
        answer = cases.client.post(
            bar.action, data={**dict(bar.form_values()), "user": "analyst-3"}
        )
    assert answer.url.path == "/cases"
    assert "Paper Kite Airlines" in answer.text


def test_no_other_book_offers_to_switch_users(analyst):
    assert analyst.open("/").all("//form[@class='demo-bar']") == []
