from tests.formatting.manual import main


def test_only_the_fip_blocks_of_a_page_are_checked_and_formatted(tmp_path):
    page, text = tmp_path / "page.md", "a=1;\n```fip error=hole\nb=?h;\n```\n```lua\nc=3;\n```\n"
    page.write_text(text)
    assert (main([page], check=True), page.read_text()) == (1, text)
    assert (main([page], check=False), page.read_text()) == (0, text.replace("b=?h", "b = ?h"))
    assert main([page], check=True) == 0
