from fip_lsp.host import package_data


def test_what_other_programs_leave_in_the_librarys_folder_is_not_part_of_it(tmp_path, monkeypatch):
    for name in ("array.fip", ".array.fip.swp", "array.fip~", ".#array.fip", "._array.fip", ".DS_Store"):
        (tmp_path / name).touch()
    monkeypatch.setattr(package_data, "LIBRARY", str(tmp_path))
    assert [*package_data.library_files.__wrapped__()] == [str(tmp_path / "array.fip")]
