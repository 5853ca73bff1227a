use super::*;

#[test]
fn only_regular_files_of_moderate_size_are_read() {
    let folder = tempfile::tempdir().unwrap();
    let large = folder.path().join("large");
    assert_eq!(read(&large), Err(FileError::Missing));
    File::create(&large).unwrap().set_len(MAX_FILE_BYTES + 1).unwrap();
    assert!(read(&large).unwrap_err().is_limit());
    assert_eq!(read(folder.path()), Err(FileError::Folder));
    assert_eq!(read_from(io::repeat(b'A'), 0), Err(FileError::TooLarge));
}

#[test]
fn a_refused_rewrite_leaves_the_original_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.twtl");
    fs::write(&path, b"K\xFCche").unwrap();
    let original = read(&path).unwrap();
    assert!(matches!(rewrite(&path, &original, "A ∧ B"), Err(FileError::Encoding(_))));
    fs::write(&path, "typed meanwhile").unwrap();
    assert_eq!(rewrite(&path, &original, "A"), Err(FileError::Changed));
    assert_eq!(fs::read_to_string(&path).unwrap(), "typed meanwhile");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn references_are_relative_to_the_mission() {
    assert_eq!(resolve(Path::new("a.twtl"), "./m.ts"), Path::new("m.ts"));
    assert_eq!(resolve(Path::new("./x/a.twtl"), "maps\\m.ts"), Path::new("x/maps/m.ts"));
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("x")).unwrap();
    let roundabout = resolve(&folder.path().join("x/a.twtl"), "../absent.ts");
    assert_eq!(identity(&roundabout), identity(&folder.path().join("absent.ts")));
}
