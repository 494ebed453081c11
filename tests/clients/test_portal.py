import httpx


def test_a_portal_session_opens_the_customers_page(sdk, customer):
    session = sdk.portal_sessions.create(
        customer_id=customer["id"], return_url="https://shop.example/account"
    )

    page = httpx.get(session["url"], trust_env=False).text
    assert session["customerId"] == customer["id"]
    assert customer["name"] in page
    assert f'href="{session["returnUrl"]}"' in page
