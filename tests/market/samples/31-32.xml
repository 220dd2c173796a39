<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<bids_offers username="QRST01@QRST" valid="true">
  <processing_statistics invalid="1" received="4" time_ms="796" time_stamp="Mon Nov 13 14:40:24 PST 2006" transaction_id="KQADEe00" valid="3" />
  <market_submit application_type="DAM" delivery_date="2006-11-16" mode="NORMAL" participant_name="QRST" process="true" gate_window="EA" trading_date="2006-11-16" user_name="QRST01" valid="true" standing_conversion="false">
    <sem_gen_offer process="true" standing_flag="false" valid="true" version_no="1.0" resource_name="XX1" resource_type="VAR_PR_MAKER_GEN">
      <messages>
        <information>Successfully processed the SEM Generator Offer.</information>
      </messages>
      <identifier external_id="EXT_ID1" />
      <price_taker_detail>
        <nomination_profile end_hr="24" end_int="2" start_hr="1" start_int="1" value="100.0" />
        <decremental_price end_hr="24" end_int="2" start_hr="1" start_int="1" value="0.0" />
      </price_taker_detail>
    </sem_gen_offer>
    <sem_gen_offer process="true" standing_flag="false" valid="true" version_no="1.0" resource_name="XX2" resource_type="VAR_PR_TAKER_GEN">
      <messages>
        <information>Successfully processed the SEM Generator Offer.</information>
      </messages>
      <identifier external_id="EXT_ID2" />
      <price_taker_detail>
        <nomination_profile end_hr="24" end_int="2" start_hr="1" start_int="1" value="100.0" />
        <decremental_price end_hr="24" end_int="2" start_hr="1" start_int="1" value="0.0" />
      </price_taker_detail>
    </sem_gen_offer>
    <sem_gen_offer process="true" standing_flag="false" valid="true" version_no="1.0" resource_name="XX3" resource_type="PRED_PR_MAKER_GEN">
      <messages>
        <information>Successfully processed the SEM Generator Offer.</information>
      </messages>
      <identifier external_id="EXT_ID3" />
      <forecast end_hr="24" end_int="2" start_hr="1" start_int="1" maximum_mw="0.0" minimum_mw="0.0" minimum_output_mw="0.0" />
      <price_taker_detail>
        <pq_curve>
          <point price="10.0" quantity="10.0" />
          <point price="20.0" quantity="20.0" />
          <point price="30.0" quantity="30.0" />
        </pq_curve>
        <startup_cost cold="30.0" hot="10.0" warm="20.0" />
        <no_load_cost value="0.0" />
        <nomination_profile end_hr="24" end_int="2" start_hr="1" start_int="1" value="100.0" />
        <decremental_price end_hr="24" end_int="2" start_hr="1" start_int="1" value="0.0" />
      </price_taker_detail>
    </sem_gen_offer>
    <sem_gen_offer process="true" standing_flag="false" valid="false" version_no="1.0" resource_name="XX4" resource_type="PRED_PR_TAKER_GEN">
      <identifier external_id="EXT_ID4" />
      <forecast end_hr="24" end_int="2" start_hr="1" start_int="1" maximum_mw="0.0" minimum_mw="0.0" minimum_output_mw="0.0" />
      <price_taker_detail>
        <pq_curve>
          <point price="10.0" quantity="10.0" />
          <point price="20.0" quantity="20.0" />
          <point price="30.0" quantity="30.0" />
        </pq_curve>
        <startup_cost cold="19.0" hot="10.0" warm="20.0">
          <messages>
            <error>The cold start-up costs must be greater than or equal to warm start-up costs</error>
          </messages>
        </startup_cost>
        <no_load_cost value="0.0" />
        <nomination_profile end_hr="24" end_int="2" start_hr="1" start_int="1" value="100.0" />
        <decremental_price end_hr="24" end_int="2" start_hr="1" start_int="1" value="0.0" />
      </price_taker_detail>
    </sem_gen_offer>
  </market_submit>
</bids_offers>
