//! Whole runs of the binary on an hour of odometry, alone and beside a camera.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use mcap::records::MessageHeader;

use crate::commands::run;
use crate::timing::{median, row};

const MESSAGES: u32 = 360_000;
const IMAGE_BYTES: usize = 640 * 480 * 3;

/// As long as `nav_msgs/Odometry`, and with its fields in the same places.
const ODOMETRY: &str = "int32 sec\nuint32 nanosec\nstring frame_id\nstring child_frame_id\n\
    Vector position\nVector axis\nfloat64 w\nfloat64[36] pose_covariance\n\
    Vector linear\nVector angular\nfloat64[36] twist_covariance\n\
    ===\nMSG: bench/Vector\nfloat64 x\nfloat64 y\nfloat64 z\n";

fn odometry(count: u32, speed: f64) -> Vec<u8> {
    let (mut numbers, angle) = ([0.0; 85], f64::from(count) / 2_000.0);
    (numbers[0], numbers[1], numbers[6], numbers[43]) = (angle.cos(), angle.sin(), 1.0, speed);
    let stamp = [count / 100, count % 100 * 10_000_000].map(u32::to_le_bytes).concat();
    let frames = b"\x05\0\0\0odom\0\0\0\0\x05\0\0\0base\0\0\0\0";
    [b"\0\x01\0\0", &stamp[..], frames, &numbers.map(f64::to_le_bytes).concat()].concat()
}

/// At 100 Hz, in chunks that zstd compresses. The images are noise, which it cannot.
fn save(path: &Path, images: u32) {
    let mut bag = mcap::Writer::new(BufWriter::new(File::create(path).unwrap())).unwrap();
    let mut topic = |name: &str, text: &str| {
        let schema = bag.add_schema(&format!("bench/msg{name}"), "ros2msg", text.as_bytes());
        bag.add_channel(schema.unwrap(), name, "cdr", &BTreeMap::new()).unwrap()
    };
    let (odom, camera) = (topic("/odom", ODOMETRY), topic("/camera", "uint8[] data"));
    let (mut rng, mut image) = (fastrand::Rng::with_seed(1), vec![0; 8 + IMAGE_BYTES]);
    image[..8].copy_from_slice(&[[0, 1, 0, 0], (IMAGE_BYTES as u32).to_le_bytes()].concat());
    for sequence in 0..MESSAGES {
        let log_time = 1_930_000_000_000_000_000 + u64::from(sequence) * 10_000_000;
        let header = |channel_id| MessageHeader { channel_id, sequence, log_time, publish_time: 0 };
        bag.write_to_known_channel(&header(odom), &odometry(sequence, rng.f64() / 2.0)).unwrap();
        if images > 0 && sequence % (MESSAGES / images) == 0 {
            rng.fill(&mut image[8..]);
            bag.write_to_known_channel(&header(camera), &image).unwrap();
        }
    }
    bag.finish().unwrap();
}

pub(crate) fn long_bags() {
    let scratch = tempfile::tempdir().unwrap();
    for (workload, images, target) in [
        ("an hour of odometry at 100 Hz, zstd, one field", 0, ""),
        ("the same beside 2 GB of images", 2_250, ", target 100 MB"),
    ] {
        save(&scratch.path().join("run.mcap"), images);
        let formula = format!("H^{} \"/odom.linear.x\" < 1", MESSAGES - 1);
        let arguments = ["eval", "-e", &formula, "--trace", "run.mcap", "--step", "10 ms"];
        let mut peak = 0;
        let time = median(|| {
            let (status, memory) = run(scratch.path(), &arguments);
            assert_eq!(status, 0);
            peak = peak.max(memory);
        });
        row(workload, time, format!("{peak} MB{target}"));
    }
}
