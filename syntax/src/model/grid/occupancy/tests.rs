use insta::assert_snapshot;

use super::image::Image;
use super::*;
use crate::model::read_linked;

const YAML: &str = "image: map.pgm\nresolution: 0.1\norigin: [-1, 2, 0]\nnegate: 0\n\
                    occupied_thresh: 0.65\nfree_thresh: 0.25\n";

/// `#` is black, `?` is the grey of unknown space, and anything else is white.
fn pgm(rows: &[&str]) -> Vec<u8> {
    let grey = |symbol| match symbol {
        '#' => 0,
        '?' => 205,
        _ => 254,
    };
    let header = format!("P5\n# CREATOR: a test\n{} {}\n255\n", rows[0].len(), rows.len());
    header.bytes().chain(rows.concat().chars().map(grey)).collect()
}

fn png(colour: png::ColorType, depth: png::BitDepth, width: u32, row: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, 1);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    if colour == png::ColorType::Indexed {
        encoder.set_palette(&[255, 255, 255, 0, 0, 0][..]);
    }
    encoder.write_header().unwrap().write_image_data(row).unwrap();
    bytes
}

fn model(text: &str, files: &[(&str, &[u8])]) -> ModelFile {
    read_linked(text, &mut |path| {
        let found = files.iter().find(|(name, _)| *name == path);
        found.map(|(_, bytes)| bytes.to_vec()).ok_or("there is no such file".into())
    })
}

fn grid(keys: &str, rows: &[&str]) -> ModelFile {
    let files = [("maps/map.yaml", YAML.as_bytes()), ("maps/map.pgm", &pgm(rows))];
    model(&format!("!Grid\noccupancy: maps/map.yaml\n{keys}\n"), &files)
}

/// Its rows, and then its problems.
fn drawn(file: &ModelFile) -> String {
    let rows = file.grid().into_iter().flat_map(|grid| {
        let symbol = |column, row| grid.state(Cell::new(column, row, None)).map_or('#', |_| '.');
        (0..grid.height()).map(move |row| (0..grid.width()).map(|at| symbol(at, row)).collect())
    });
    let problems = file.errors().iter().chain(file.warnings()).map(|it| it.message.clone());
    rows.chain(problems).collect::<Vec<String>>().join("\n")
}

#[test]
fn greys_are_read_as_the_map_server_reads_them() {
    let image = b"P2 9 1 255  255 254 206 205 192 191 50 1 0";
    let read = |yaml: String| drawn(&model(&yaml, &[("map.pgm", image)]));
    assert_eq!(read(YAML.into()), "...#.####");
    assert_eq!(read(YAML.replace("0.25", "0.1")), "..#######");
    assert_eq!(read(YAML.replace("negate: 0", "negate: true")), "#######..");
    assert_eq!(read(format!("{YAML}mode: raw")), "########.");
    assert_eq!(read(format!("{YAML}mode: Scale").replace("0.25", "0")), ".########");
}

#[test]
fn colours_are_averaged_and_so_is_alpha_unless_the_mode_is_scale() {
    use png::{BitDepth::*, ColorType::*};
    let read = |mode: &str, image: Vec<u8>| {
        drawn(&model(&format!("{YAML}mode: {mode}"), &[("map.pgm", &image)]))
    };
    let with_alpha =
        png(GrayscaleAlpha, Eight, 5, &[255, 255, 255, 200, 255, 0, 205, 255, 180, 255]);
    assert_eq!(read("trinary", with_alpha.clone()), "..##.");
    assert_eq!(read("scale", with_alpha), ".####");
    for image in [
        png(Rgb, Eight, 2, &[255, 255, 100, 255, 0, 0]),
        png(Grayscale, Sixteen, 2, &[254, 254, 205, 205]),
        png(Grayscale, One, 2, &[0b1000_0000]),
        png(Indexed, Eight, 2, &[0, 1]),
        b"P6 2 1 255\n\xff\xff\x64\xff\0\0".to_vec(),
        b"P3 2 1 15 15 15 15 15 0 0".to_vec(),
        b"P5 2 1 1000\n\x03\xe8\0\x09".to_vec(),
        b"P2\r\n2 1 # size\r\n1000\r\n1000 9\r\n".to_vec(),
    ] {
        assert_eq!(read("trinary", image), ".#");
    }
}

#[test]
fn a_broken_image_is_refused_with_its_cause() {
    let whole = png(png::ColorType::Grayscale, png::BitDepth::Eight, 2, &[255, 0]);
    let images: [&[u8]; 10] = [
        b"P5 3 2 255\n\xff\xff",
        b"P2 1 1 255 254 254",
        b"P2 2 1 255 254 256",
        b"P2 2 1 255 254 2.5",
        b"P5 99999 99999 255\n",
        b"P5 0 4 255\n",
        b"P5\r\n1 1\r\n255\r\n\xff",
        b"\xff\xd8\xff\xe0",
        b"version https",
        &whole[..40],
    ];
    let cause =
        |image| drawn(&model(YAML, &[("map.pgm", image)])).split_once(": ").unwrap().1.to_owned();
    assert_snapshot!(images.map(cause).join("\n"), @"
    the image ends before its last pixel
    it has more pixels than the 1 by 1 that it states
    a pixel is brighter than 255, which the image gives as its greatest value
    the image has something else where a whole number belongs
    its 99999 by 99999 pixels are more than the limit of 64,000,000
    the image has no pixels
    its line ends were changed as if it were text, which spoils the pixels; restore it, and mark it as `binary` in `.gitattributes`
    it is no PGM or PNG image; save it as one of these
    it is a Git LFS pointer, not the image; run `git lfs pull`
    the image ends before its last pixel
    ");
}

#[test]
fn any_damage_to_an_image_gives_cells_or_an_error() {
    let mut random = fastrand::Rng::with_seed(3);
    let with_alpha = png(png::ColorType::GrayscaleAlpha, png::BitDepth::Eight, 2, &[255; 4]);
    for whole in [pgm(&["..#", "?.."]), b"P3 2 1 999 999 999 999 0 0 9".to_vec(), with_alpha] {
        for _ in 0..500 {
            let mut image = whole.clone();
            image[random.usize(..whole.len())] =
                [random.u8(..), random.u8(b'0'..=b'9')][random.usize(..2)];
            image.truncate(random.usize(..2 * whole.len()));
            let file = model(YAML, &[("map.pgm", &image)]);
            assert_eq!(file.state_count() == 0, file.is_broken(), "{image:?}");
        }
    }
}

#[test]
fn faults_of_the_yaml_name_its_line() {
    let faults = [
        ("2, 0]", "2, 1.57]"),
        ("2, 0]", "2]"),
        ("0.1", "0"),
        ("negate: 0\n", ""),
        ("0.25", "25"),
        ("0.25", "0"),
        ("negate", "mode: grey\nnegate"),
        ("map.pgm", "other.pgm"),
    ];
    let read = |(old, new)| {
        let (yaml, image) = (YAML.replace(old, new), pgm(&[".#"]));
        drawn(&model(
            "!Grid\noccupancy: m.yaml",
            &[("m.yaml", yaml.as_bytes()), ("map.pgm", &image)],
        ))
    };
    assert_snapshot!(faults.map(read).join("\n"), @r#"
    "m.yaml", line 3: this map is turned by a yaw of `1.57`, and only maps with a yaw of 0 can be read; turn the image itself, or write 0 if your robot ignores the yaw
    "m.yaml", line 3: the `origin` is three numbers: `[x, y, yaw]`
    "m.yaml", line 2: expected the metres of a pixel, from 0.0001 to 1000, found `0`
    "m.yaml", line 1: a ROS map needs `negate`, as in `negate: 0`
    "m.yaml", line 6: expected a number from 0 to 1, found `25`
    no pixel of this map is free; check its `negate` and `free_thresh`
    "m.yaml", line 4: expected `trinary`, `scale` or `raw`, found `grey`
    "m.yaml", line 1: cannot read "other.pgm", the image of this ROS map: there is no such file
    "#);
}

#[test]
fn keys_that_cannot_count_are_reported() {
    let keys = [
        "cell: 0.27",
        "cell: 25",
        "radius: 22 cm",
        "radius: 22",
        "keepout: maps/map.pgm",
        "keepout: [absent.yaml]",
        "map: |\n  .",
        "legend: {A: B}\nrobot_radius: 0.1\ninit: (-0.95 m, 2.05 m)",
    ];
    assert_snapshot!(keys.map(|keys| drawn(&grid(keys, &["...", "...", "#.."]))).join("\n"), @r#"
    a cell must be a whole number of the map's pixels, which are 0.1 m wide; the nearest size is `0.3`
    a cell of 25 m is larger than the map; sizes are in metres
    expected the robot's radius in metres, such as `0.22`, found `22 cm`
    no cell of this map is free; check that `cell` and `radius` are in metres, and that no `keepout` covers it all
    cannot read "maps/map.pgm": it is an image; name the YAML file that ROS saved beside it
    cannot read "absent.yaml": there is no such file
    a grid has `map` or `occupancy`, not both
    ...
    ...
    #..
    `(-0.95 m, 2.05 m)` is in a wall; the nearest free place is `(-0.85 m, 2.05 m)`
    `legend` does nothing here: an occupancy map has no symbols; place labels in the mission
    the key `robot_radius` is ignored; did you mean `radius`?
    "#);
}

#[test]
fn cells_count_from_the_lower_left_and_are_free_if_all_their_pixels_are() {
    let file =
        grid("cell: 0.2 m\ninit: [-0.8 m, 2 m]", &["#####", "...?#", "....#", "#...#", "....#"]);
    assert_eq!(drawn(&file), ".#\n#.");
    let (grid, start) = (file.grid().unwrap(), file.initial()[0].state);
    assert_eq!(file.state_name(start), "(1, 1)");
    assert_eq!((file.number(start, "x"), file.number(start, "y")), (Some(-0.7), Some(2.1)));
    assert_eq!(grid.occupancy().unwrap().corners(), [Point::new(-1.0, 2.0), Point::new(-0.6, 2.4)]);
    let at = |x, y| grid.cell_at_position(x, y, None).map(|cell| (cell.column, cell.row));
    assert_eq!([at(-1.0, 2.2), at(-0.81, 2.19)], [Some((0, 0)), Some((0, 1))]);
    assert_eq!([at(-0.6, 2.0), at(-1.01, 2.0), at(-1.0, 2.4), at(f64::NAN, 2.0)], [None; 4]);
    let finer: Vec<_> = file.with_finer_cells().map(|it| it.state_count()).collect();
    assert_eq!(finer, [14]);
}

#[test]
fn the_text_of_a_place_reads_back_as_its_cell() {
    for resolution in ["0.05", "0.0500000007", "0.025", "0.013", "1", "0.0001"] {
        let yaml = YAML.replace("0.1", resolution).replace("-1,", "-1.2345,");
        let file = model(&yaml, &[("map.pgm", &pgm(&[".".repeat(90).as_str(); 7]))]);
        let grid = file.grid().unwrap();
        for state in grid.all_states() {
            assert_eq!(file.state_named(&grid.place_text(grid.cell(state))), Some(state));
        }
    }
}

#[test]
fn a_blocked_place_says_why_and_names_the_nearest_free_one() {
    let file = grid("cell: 0.2\nradius: 0.1", &["?.......", "........", "........", "..#....."]);
    let places = [
        "(-0.75 m, 2.05 m)",
        "(-0.95 m, 2.35 m)",
        "(-0.65 m, 2.05 m)",
        "(-0.65m,2.15m)",
        "(1, 1)",
        "(3 m, 2 m)",
    ];
    let fault = |name| file.grid().unwrap().state_named(name).unwrap().unwrap_err().to_string();
    assert_snapshot!(places.map(fault).join("\n"), @"
    `(-0.75 m, 2.05 m)` is in a wall; the nearest free place is `(-0.7 m, 2.3 m)`
    `(-0.95 m, 2.35 m)` is in space that the map does not know to be free; the nearest free place is `(-0.7 m, 2.3 m)`
    `(-0.65 m, 2.05 m)` is within the robot's radius (0.1 m) of a wall or another obstacle; the nearest free place is `(-0.5 m, 2.1 m)`
    `(-0.65 m, 2.15 m)` is in a cell of 0.2 m that is partly within the robot's radius (0.1 m) of a wall or another obstacle; the nearest free place is `(-0.7 m, 2.3 m)`
    the cell `(1, 1)`, at `(-0.7 m, 2.1 m)`, is blocked; without `m`, numbers count cells; the nearest free place is `(1, 0)`
    `(3 m, 2 m)` is outside the map, which runs from `(-1 m, 2 m)` to `(-0.2 m, 2.4 m)`
    ");
}

#[test]
fn a_mask_may_have_its_own_origin_and_resolution() {
    let masked = |origin: &str, resolution: &str| {
        let mask = YAML
            .replace("map.pgm", "/masks/k.pgm")
            .replace("-1, 2", origin)
            .replace("0.1", resolution);
        let files = [
            ("m.yaml", YAML.as_bytes()),
            ("map.pgm", &pgm(&["....."; 3])),
            ("a/k.yaml", mask.as_bytes()),
            ("/masks/k.pgm", &pgm(&["..", "#."])),
        ];
        drawn(&model("!Grid\noccupancy: m.yaml\nkeepout: a/k.yaml", &files))
    };
    assert_eq!(masked("-0.7, 2.1", "0.1"), ".....\n...#.\n.....");
    assert_eq!(masked("-1.1, 2", "0.2"), ".....\n#....\n#....");
    assert_eq!(masked("-0.81, 2", "0.02"), ".....\n.....\n.##..");
    assert!(masked("0, 0", "0.1").contains("wholly outside"));
}

#[test]
fn the_radius_blocks_what_comparing_all_pairs_of_pixels_blocks() {
    let mut random = fastrand::Rng::with_seed(21);
    for _ in 0..300 {
        let (width, height, centimetres) =
            (random.usize(1..14), random.usize(1..14), random.usize(..70));
        let pixel = |_| if random.u8(..25) == 0 { Pixel::Occupied } else { Pixel::Free };
        let before: Vec<_> = (0..width * height).map(pixel).collect();
        let mut pixels =
            Pixels::new(Image { width, height, pixels: before.clone() }, 0.1, [0.0; 2]);
        pixels.inflate(centimetres as f64 / 100.0);
        for at in 0..before.len() {
            let squared = |to: usize| {
                (at % width).abs_diff(to % width).pow(2) + (at / width).abs_diff(to / width).pow(2)
            };
            let mut obstacles = (0..before.len()).filter(|&to| before[to] != Pixel::Free);
            let is_blocked = obstacles.any(|to| 100 * squared(to) <= centimetres.pow(2));
            assert_eq!(pixels.at([at % width, height - 1 - at / width]) != Pixel::Free, is_blocked);
        }
    }
}
