//! Any bytes as the image of an occupancy map give an error, or cells whose places read back.
#![no_main]

use twtl_syntax::model::read_linked;

const MODEL: &str = "!Grid\noccupancy: map.yaml\nradius: 0.05\n";
const MAP: &str = "image: image\nresolution: 0.05\norigin: [-1, 2, 0]\nnegate: 0\n\
                   occupied_thresh: 0.65\nfree_thresh: 0.25\n";

libfuzzer_sys::fuzz_target!(|image: &[u8]| {
    let file = read_linked(MODEL, &mut |path| match path {
        "map.yaml" => Ok(MAP.into()),
        _ => Ok(image.into()),
    });
    assert_eq!(file.state_count() == 0, !file.errors().is_empty());
    let Some(grid) = file.grid() else { return };
    for state in [0, grid.state_count() as u32 - 1] {
        assert_eq!(file.state_named(&grid.place_text(grid.cell(state))), Some(state));
    }
});
